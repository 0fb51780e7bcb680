"""Incremental strength reduction against the optimizer, its iteration limit and its mesh."""

import sys

import runner
from staged_runs import Checks, kept_run

INCREMENTAL = "Strength reduction/Method=incremental"
METHODS: list[list[str]] = [[], [INCREMENTAL], [INCREMENTAL, "Solver/Iteration limit=60"]]


def main() -> int:
    checks = Checks()
    for name in ("dawson", "liu-50deg"):
        optimized, reduced, patient = (
            kept_run(f"{name}-{len(settings)}", runner.PARAMS / "slope" / f"{name}.prm",
                     settings).summary["factor_of_safety"]
            for settings in METHODS)
        checks.below(f"`{name}.prm`: {reduced:.4f} against the optimizer's {optimized:.4f}",
                     abs(reduced / optimized - 1), 0.01)
        checks.below(f"`{name}.prm`: iteration limit doubled", abs(patient / reduced - 1), 0.001)

    file = runner.PARAMS / "staged" / "softening-slope.prm"
    peak = kept_run("peak", file, ["Material clay/Softening=none"]).summary["factor_of_safety"]
    summary = kept_run("softening", file, []).summary
    factor = summary["factor_of_safety"]
    checks.below(f"`softening-slope.prm`: {factor:.3f} over the peak strength's {peak:.3f}",
                 factor / peak, 1, "")
    checks.below(f"The residual strength's {peak / 2:.3f} over it", peak / 2 / factor, 1, "")
    before, last = (level["factor_of_safety"] for level in summary["levels"][-2:])
    checks.below("Its change on the last refinement", abs(last / before - 1), 0.02)
    return checks.conclude("staged.md", "reduction-checks", "--write" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
