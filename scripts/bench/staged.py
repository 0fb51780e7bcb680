"""The time and memory of the softening runs, and how the nonlocal map's grow."""

import sys

import runner
from staged_runs import BIAXIAL, Checks, Result, biaxial, boom_clay


def share(result: Result, phase: str) -> float:
    """Of the time after start-up."""
    timings = result.summary["timings"]
    return float(timings[phase] / (result.summary["wall_time"] - timings["start_up"]))


def map_cost(height: int) -> tuple[float, float]:
    """The seconds and bytes of the map of a specimen so many times as tall. Between smooth
    platens it yields evenly, so it takes the same steps at any height."""
    file = runner.SCRATCH / "smooth.prm"
    file.write_text(BIAXIAL.read_text().replace("set Displacement x = 0", ""))
    summary = runner.run(
        file, runner.SCRATCH / "map",
        [f"Geometry/Cells=24, {48 * height}", f"Geometry/Height={0.12 * height}",
         "Stage compress/Steps=8", "Output/Frames=1", "Material clay/Residual strain=1e3",
         "Stage compress/Boundary left/Displacement x=0",
         f"Stage compress/Boundary top/Displacement y={-0.003 * height}"])
    return summary["timings"]["nonlocal"], summary["nonlocal_memory"]


def main() -> int:
    runner.SCRATCH.mkdir(parents=True, exist_ok=True)
    runs = {"Biaxial, 24×48": biaxial(24), "Boom clay, 40²": boom_clay(40)}
    table = runner.markdown_table(
        ["Run", "Unknowns", "CPU time", "Factorizations", "Sparse and Krylov solvers",
         "Points and cells", "Nonlocal map", "Output", "Memory", "Of which the map"],
        [[name, run.summary["unknowns"], f"{run.cpu_time:.1f} s", run.summary["factorizations"],
          *(f"{100 * share(run, phase):.0f} %"
            for phase in ("solver", "assembly", "nonlocal", "output")),
          f"{run.summary['peak_memory'] / 1e6:.0f} MB",
          f"{run.summary['nonlocal_memory'] / 1e6:.0f} MB"] for name, run in runs.items()])
    print(table)
    if "--update" in sys.argv:
        runner.update_page("staged.md", "staged-costs", table)

    checks = Checks()
    checks.below("Building and applying the map, 24×48", share(biaxial(24), "nonlocal"), 0.15)
    checks.below("Memory, 48×96", biaxial(48).summary["peak_memory"] / 1e9, 2, "GB")
    small, large = map_cost(1), map_cost(10)
    checks.below("The map's time at ten times the points", large[0] / small[0], 12, "times")
    checks.below("Its memory", large[1] / small[1], 12, "times")
    checks.below("Factorizations, Boom clay 40²", boom_clay(40).summary["factorizations"], 600, "")
    checks.below("Memory, Boom clay 40²", boom_clay(40).summary["peak_memory"] / 1e9, 2, "GB")
    return checks.conclude("staged.md", "staged-limits", "--update" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
