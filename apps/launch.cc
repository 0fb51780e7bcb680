#include "launch.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <random>

namespace argil::apps {
namespace {

/// For Open MPI on one host. Other libraries ignore them, and the user's own settings win.
constexpr std::pair<const char *, const char *> launcher_settings[] = {
    {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
    {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
    {"OMPI_MCA_plm", "isolated"},
    {"OMPI_MCA_ras", "^slurm,gridengine,tm,lsf"},
    {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
    {"OMPI_MCA_hwloc_base_binding_policy", "none"},
    {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
    {"PRTE_MCA_hwloc_default_binding_policy", "none"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self,vader"},
    {"OMPI_MCA_btl_vader_single_copy_mechanism", "none"},
    {"OMPI_MCA_orte_execute_quiet", "1"},
    {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"}};

constexpr const char *session_folder_setting = "OMPI_MCA_orte_top_session_dir";

pid_t launcher_id = 0;

std::vector<char *> pointers_to(std::vector<std::string> &words) {
  std::vector<char *> pointers(words.size() + 1, nullptr);
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string &word) { return word.data(); });
  return pointers;
}

/// By default all launchers of a user share one session folder, and one that ends removes it from
/// under one that starts. Open MPI removes this folder too when it ends.
void use_private_session_folder() {
  static const bool is_chosen = std::getenv(session_folder_setting) != nullptr;
  const char *base = std::getenv("OMPI_MCA_orte_tmpdir_base");
  std::error_code fault;
  const std::filesystem::path parent = base ? base : std::filesystem::temp_directory_path(fault);
  if (is_chosen || fault)
    return;
  // Open MPI makes the folder, so a launcher of another MPI leaves nothing behind.
  std::random_device random;
  const std::string name = fmt::format("argil-mpi-{:08x}{:08x}", random(), random());
  setenv(session_folder_setting, (parent / name).c_str(), 1);
}

bool succeeds_silently(std::vector<std::string> words) {
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&streams, stream, "/dev/null", O_RDWR, 0);
  pid_t child = 0;
  const int fault =
      posix_spawnp(&child, words[0].c_str(), &streams, nullptr, pointers_to(words).data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  int status = 1;
  return fault == 0 && waitpid(child, &status, 0) == child && status == 0;
}

} // namespace

int usable_cores() {
  cpu_set_t allowed;
  int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                  ? CPU_COUNT(&allowed)
                  : static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
  double quota = 0;
  double period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && period > 0)
    cores = std::min(cores, static_cast<int>(std::ceil(quota / period)));
  return std::max(cores, 1);
}

void relaunch(int ranks, const std::vector<std::string> &arguments) {
  const char *chosen = std::getenv("ARGIL_MPIEXEC");
  const std::string launcher = chosen ? chosen : ARGIL_MPIEXEC;
  std::error_code ignored;
  const std::string program = std::filesystem::read_symlink("/proc/self/exe", ignored);
  // A launcher of another MPI may start processes that do not know it. They must not start more.
  const bool is_first_try = !std::getenv("ARGIL_RELAUNCHED");
  setenv("ARGIL_RELAUNCHED", "1", 1);
  for (const auto &[name, value] : launcher_settings)
    setenv(name, value, 0);
  use_private_session_folder();
  if (is_first_try && succeeds_silently({launcher, "-n", "1", program, "--version"})) {
    std::vector<std::string> words = {launcher, "-n", std::to_string(ranks), program};
    words.insert(words.end(), arguments.begin(), arguments.end());
    use_private_session_folder();
    // The launcher would swallow the input of a script that runs Argil in a loop.
    if (std::freopen("/dev/null", "r", stdin))
      execvp(launcher.c_str(), pointers_to(words).data());
  }
  fmt::print("Note: \"{}\" cannot start {} ranks, so one does all the work. Set ARGIL_MPIEXEC to "
             "the launcher of your MPI.\n",
             launcher, ranks);
}

void note_unconnected_tasks() {
  const char *tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  if (tasks && std::string_view(tasks) != "1" && !std::getenv("SLURM_PTY_PORT"))
    fmt::print(stderr,
               "Note: srun has started {} tasks without PMI, so this one works by itself. To share "
               "one run among them, use srun --mpi=pmix, or mpirun.\n",
               tasks);
}

void end_with_launcher() {
  launcher_id = getppid();
  struct sigaction action = {};
  action.sa_flags = SA_RESTART;
  // The signal also comes when just the thread that started this process ends.
  action.sa_handler = [](int) {
    if (getppid() != launcher_id)
      _exit(1);
  };
  sigaction(SIGRTMIN + 3, &action, nullptr);
  prctl(PR_SET_PDEATHSIG, SIGRTMIN + 3);
}

} // namespace argil::apps
