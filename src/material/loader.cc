#include "material/loader.h"

#include "input/text.h"
#include "input/text_file.h"
#include "material/plug_in.h"

#include <dlfcn.h>
#include <elf.h>
#include <fmt/format.h>
#include <link.h>

#include <cstring>
#include <map>

namespace argil::material {
namespace {

using namespace input;
using PathKey = Key<std::filesystem::path>;

constexpr std::size_t max_library_bytes = std::size_t{512} << 20U;

constexpr Scope scope{"Plug-in *"};
const PathKey library_key(scope, "Library", path(), required,
                          "A shared library that adds models. Loading it runs its code. See "
                          "[Plug-ins](plug-ins.md).");

/// The system's loader would crash on a file that was copied in part.
bool is_cut_short(std::string_view bytes) {
  ElfW(Ehdr) header;
  if (bytes.size() < sizeof header)
    return true;
  std::memcpy(&header, bytes.data(), sizeof header);
  return header.e_ehsize == sizeof header &&
         header.e_shoff + std::size_t{header.e_shnum} * header.e_shentsize > bytes.size();
}

std::string read_library(Section &section, const PathKey &key) {
  const std::filesystem::path file = section.get(key);
  std::string bytes;
  try {
    bytes = read_bytes(file, max_library_bytes);
  } catch (const InputError &fault) {
    section.fail(key, fault.what());
  }
  if (!bytes.starts_with(ELFMAG))
    section.fail(key, "this is not a shared library for Linux. Compile the source, and name the "
                      ".so file.");
  if (is_cut_short(bytes))
    section.fail(key, "the file is cut short. Copy or build it again.");
  return bytes;
}

void check_stamps(Section &section) {
  const std::string_view own = plug_in_stamp;
  const std::string_view prefix = own.substr(0, own.find(':') + 1);
  const std::string bytes = read_library(section, library_key);
  std::size_t at = bytes.find(prefix);
  if (at == std::string::npos)
    section.fail(library_key, "this library is no plug-in of Argil. A plug-in includes "
                              "<material/plug_in.h>. For a UMAT, use Model = umat.");
  for (; at != std::string::npos; at = bytes.find(prefix, at + 1))
    if (const std::string_view stamp = bytes.c_str() + at; stamp != own)
      section.fail(library_key,
                   fmt::format("this plug-in was built for {}, and this is {}. Build it again "
                               "against this Argil, with the same -march option.",
                               excerpt(stamp.substr(prefix.size())), own.substr(prefix.size())));
}

/// What is wrong with the plug-in's models, or nothing.
std::string load(Section &section) {
  check_stamps(section);
  const std::size_t before = model_names().size();
  const std::vector<std::string> taken =
      names_refused_during([&] { open_library(section, library_key); });
  if (!taken.empty())
    return fmt::format("there is already a model named \"{}\". Rename it in the plug-in.",
                       join(taken, "\", \""));
  if (model_names().size() == before)
    return "this plug-in registers no model. Give it a RegisterCriterion or a RegisterModel.";
  return "";
}

} // namespace

void *open_library(Section &section, const PathKey &key) {
  const std::filesystem::path file = section.get(key);
  if (void *loaded = dlopen(file.c_str(), RTLD_NOW | RTLD_NOLOAD))
    return loaded;
  read_library(section, key);
  // A missing routine must show now, and not in the middle of a run.
  void *handle = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!handle)
    section.fail(key, fmt::format("it cannot be loaded: {}. Build it on this system, with all "
                                  "the routines that it calls.",
                                  dlerror()));
  return handle;
}

void load_plug_ins(Section &root) {
  static std::map<std::filesystem::path, std::string> faults;
  for (Section *section : root.subsections("Plug-in")) {
    section->refuse_unknown_keys(std::string(scope.section));
    const std::filesystem::path file = section->get(library_key);
    if (!faults.contains(file))
      faults.emplace(file, load(*section));
    if (!faults[file].empty())
      section->fail(library_key, faults[file]);
  }
}

} // namespace argil::material
