#pragma once

#include "input/section.h"

namespace argil::material {

/// Loads the library of each `Plug-in` subsection, once in a process. A plug-in brings keys of its
/// own, so this comes before unknown keys are refused.
void load_plug_ins(input::Section &root);

/// The handle of the shared library that `key` names. It stays loaded.
void *open_library(input::Section &section, const input::Key<std::filesystem::path> &key);

/// The names that `action` tried to register though they were taken. They are not thrown, because
/// an exception cannot pass through the system's loader.
std::vector<std::string> names_refused_during(const std::function<void()> &action);

} // namespace argil::material
