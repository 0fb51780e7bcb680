#pragma once

#include <array>
#include <string_view>

namespace argil::timing {

/// The parts into which a run's time is split.
enum class Phase { other, start_up, meshing, assembly, solver, nonlocal, output };
constexpr std::array<std::string_view, 7> phase_names = {
    "other", "start_up", "meshing", "assembly", "solver", "nonlocal", "output"};

/// Seconds on a steady clock.
double now();

/// Forgets all times, and counts the time since `start` as start-up.
void restart(double start);

/// The seconds of each phase since `restart`. They add up to the whole.
std::array<double, phase_names.size()> totals();

/// The greatest resident memory of this process so far, in bytes.
double peak_memory();

/// While it lives, time counts toward its phase and no other.
class Scope {
public:
  explicit Scope(Phase phase);
  ~Scope();
  Scope(const Scope &) = delete;
  Scope &operator=(const Scope &) = delete;

private:
  Phase outer_;
};

} // namespace argil::timing
