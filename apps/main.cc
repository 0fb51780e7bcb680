#include "command.h"
#include "example.h"

#include <CLI/CLI.hpp>
#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <iostream>
#include <sstream>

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

/// Only saves time: see cmake/LoadOrder.cmake.
void load_ahead(const char *paths, int visibility) {
  std::istringstream list(paths);
  for (std::string path; std::getline(list, path, ':');)
    dlopen(path.c_str(), RTLD_LAZY | visibility);
}

int call(const char *library, const char *function, const Command &command) {
  void *handle = dlopen(library, RTLD_LAZY | RTLD_GLOBAL);
  void *entry = handle ? dlsym(handle, function) : nullptr;
  if (!entry) {
    std::cerr << "Error: " << dlerror() << "\nBuild or install Argil again.\n";
    return other_fault;
  }
  return reinterpret_cast<decltype(&argil_execute)>(entry)(command);
}

int execute(const Command &command) {
  // The ranks are the parallelism. Threads in the libraries would compete with them.
  for (const char *name : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "DEAL_II_NUM_THREADS"})
    setenv(name, "1", 0);
  if (const int code = call(ARGIL_CORE, "argil_execute_without_engine", command);
      code != Command::left_to_engine)
    return code;
  load_ahead(ARGIL_GLOBAL_LIBRARIES, RTLD_GLOBAL);
  load_ahead(ARGIL_LOCAL_LIBRARIES, RTLD_LOCAL);
  return call(ARGIL_ENGINE, "argil_execute", command);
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
