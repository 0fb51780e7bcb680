#include "base/timing.h"

#include <sys/resource.h>

#include <chrono>
#include <utility>

namespace argil::timing {
namespace {

std::array<double, phase_names.size()> seconds{};
Phase current = Phase::other;
double last_switch = now();

Phase switch_to(Phase phase) {
  const double time = now();
  seconds[static_cast<int>(current)] += time - std::exchange(last_switch, time);
  return std::exchange(current, phase);
}

} // namespace

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void restart(double start) {
  seconds = {};
  last_switch = now();
  seconds[static_cast<int>(Phase::start_up)] = last_switch - start;
}

std::array<double, phase_names.size()> totals() {
  switch_to(current);
  return seconds;
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

Scope::Scope(Phase phase) : outer_(switch_to(phase)) {}
Scope::~Scope() {
  switch_to(outer_);
}

} // namespace argil::timing
