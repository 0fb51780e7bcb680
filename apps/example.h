#pragma once

#include <string>

namespace argil::apps {

/// `argil example`: lists the examples if `name` is empty, and else copies one into `folder`.
/// Returns the exit code.
int give_example(const std::string &name, const std::string &folder);

} // namespace argil::apps
