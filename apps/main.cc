#include "command.h"
#include "example.h"

#include <CLI/CLI.hpp>
#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <sstream>
#include <stdexcept>

namespace {

using argil::apps::Command;

constexpr int other_fault = 1;
constexpr int bad_input = 2;

void declare(CLI::App &program, Command &command) {
  program.set_version_flag("--version", "argil " ARGIL_VERSION);
  program.require_subcommand(1);
  program.footer("Exit codes: 0 done, 2 bad input, 3 no convergence, 1 anything else.\n"
                 "For several ranks: mpirun -np N argil run FILE. PETSc options go after --.");

  CLI::App *run = program.add_subcommand("run", "Run the analysis in a parameter file");
  CLI::App *check = program.add_subcommand("check", "Read, mesh and validate it; solve nothing");
  for (CLI::App *subcommand : {run, check}) {
    subcommand->add_option("FILE", command.file, "The parameter file")->required();
    subcommand->add_option("-o,--output", command.output,
                           "The folder for the results (default: output/<file stem>)");
    subcommand->add_option("--set", command.overrides, "Replace a value: \"Section/Key=value\"")
        ->allow_extra_args(false);
  }
  run->add_flag("--resume", command.resume, "Go on from where an interrupted run stopped");
  run->add_option("--ranks", command.ranks,
                  "Without mpirun, start this many (default: all cores for a study, else 1)")
      ->check(CLI::Range(1, 4096));
  check->callback([&] { command.kind = Command::Kind::check; });
  program.add_subcommand("parameters", "Print the reference for every key")->callback([&] {
    command.kind = Command::Kind::parameters;
  });
}

/// Loads a library from where the build found it, unless LD_LIBRARY_PATH offers one of its name.
void preload(const std::string &path, int visibility) {
  const std::string name = path.substr(path.rfind('/') + 1);
  std::string folders = getenv("LD_LIBRARY_PATH") ? getenv("LD_LIBRARY_PATH") : "";
  std::ranges::replace(folders, ';', ':');
  std::istringstream list(folders.empty() ? "" : folders + ':');
  bool is_offered = false;
  for (std::string folder; !is_offered && std::getline(list, folder, ':');)
    is_offered = access((std::filesystem::path(folder) / name).c_str(), R_OK) == 0;
  dlopen((is_offered ? name : path).c_str(), RTLD_LAZY | visibility);
}

/// Only saves time: see cmake/LoadOrder.cmake.
void load_ahead() {
  preload(ARGIL_BLAS, RTLD_GLOBAL);
  std::istringstream list(ARGIL_LOAD_ORDER);
  for (std::string path; std::getline(list, path, ':');)
    preload(path, RTLD_LOCAL);
}

void *must_be_found(void *address) {
  if (!address)
    throw std::runtime_error(std::string(dlerror()) + "\nBuild or install Argil again.");
  return address;
}

void *load(const char *library, int visibility) {
  return must_be_found(dlopen(library, RTLD_LAZY | visibility));
}

template <typename Function>
auto call(void *library, const char *name, const Command &command) {
  return reinterpret_cast<Function *>(must_be_found(dlsym(library, name)))(command);
}

int execute(const Command &command) {
  // The ranks are the parallelism. Threads in the libraries would compete with them.
  for (const char *name : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "DEAL_II_NUM_THREADS"})
    setenv(name, "1", 0);
  const bool needs_engine = call<decltype(argil_needs_engine)>(load(ARGIL_CORE, RTLD_LOCAL),
                                                               "argil_needs_engine", command);
  if (needs_engine)
    load_ahead();
  // Users' models look for its symbols. Made global sooner, it would slow the loading above.
  void *core = load(ARGIL_CORE, RTLD_GLOBAL);
  using Entry = decltype(argil_execute);
  return needs_engine ? call<Entry>(load(ARGIL_ENGINE, RTLD_GLOBAL), "argil_execute", command)
                      : call<Entry>(core, "argil_execute_without_engine", command);
}

int run_command_line(int count, char **words) {
  Command command;
  command.version = ARGIL_VERSION;
  command.start_time =
      std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  char **const end = words + count;
  command.arguments.assign(words + 1, end);
  char **const dashes = std::find(words, end, std::string_view("--"));
  if (dashes != end)
    command.petsc_options.assign(dashes + 1, end);

  CLI::App program("Argil: plane-strain finite elements for anisotropic, softening clay", "argil");
  declare(program, command);
  std::string example_name;
  std::string example_folder;
  CLI::App *example = program.add_subcommand("example", "List the examples, or copy one");
  example->add_option("NAME", example_name, "The example to copy, with the files that it needs");
  example->add_option("FOLDER", example_folder, "Where to put it (default: here)");
  try {
    program.parse(static_cast<int>(dashes - words), words);
  } catch (const CLI::ParseError &outcome) {
    // MPI is not running yet, but its launchers tell each process its rank.
    const char *rank = getenv("PMIX_RANK") ? getenv("PMIX_RANK") : getenv("PMI_RANK");
    if (rank && std::string_view(rank) != "0")
      return 0;
    return program.exit(outcome) == 0 ? 0 : bad_input;
  }
  return *example ? argil::apps::give_example(example_name, example_folder) : execute(command);
}

} // namespace

int main(int count, char **words) {
  // Schedulers send it ahead of a time limit. A run that has something to save catches it, and no
  // other may die of it. A launcher that replaces this process inherits the setting.
  std::signal(SIGUSR1, SIG_IGN);
  try {
    return run_command_line(count, words);
  } catch (const std::exception &fault) {
    std::cerr << "Error: " << fault.what() << '\n';
    return other_fault;
  }
}
