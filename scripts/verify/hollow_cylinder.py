"""The Boom clay cylinder against its radial solution, its steps, its ranks and its mesh."""

import sys

import runner
from staged_pictures import field
from staged_runs import (Checks, Result, boom_clay, convergence_distance, convergences, kept_run,
                         rows)

RATES_TIME = 6500


def pattern_distance(coarse: Result, fine: Result) -> float:
    """How far the rates of κ differ in the root mean square, each patch of the coarse mesh against
    the nearest of the fine one."""
    (patches, rates), (fine_patches, fine_rates) = (
        field(result, "plastic_strain_rate", RATES_TIME) for result in (coarse, fine))
    centres = fine_patches.mean(axis=1)
    nearest = [((centres - patch.mean(axis=0)) ** 2).sum(axis=1).argmin() for patch in patches]
    return float((((rates - fine_rates[nearest]) ** 2).sum() / (rates**2).sum()) ** 0.5)


def main() -> int:
    checks = Checks()
    cases = runner.PARAMS / "hollow-cylinder"
    hardening = kept_run("hardening", cases / "isotropic-hardening.prm", [])
    expected = rows(cases, "isotropic-hardening.csv")
    walls = [convergences(hardening, entry) for entry in range(len(expected))]
    errors = [abs(wall[0] / (1e3 * row["wall_convergence_m"]) - 1)
              for wall, row in zip(walls, expected)]
    errors += [abs(found["pore_pressure"] / row["pore_pressure_at_25mm_kPa"] - 1)
               for row in expected for found in rows(hardening.folder, "profiles.csv")
               if found["time"] == row["time_s"] and abs(found["radius"] - 0.025) < 1e-9]
    checks.below("Isotropic hardening against a radial solution", max(errors), 0.02)
    checks.below("The same: difference between the rays",
                 max(max(wall) / min(wall) - 1 for wall in walls), 0.001)
    usual = boom_clay(40)
    for name, other, limit in (("steps halved", boom_clay(40, step_factor=0.5), 0.01),
                               ("two ranks against one", boom_clay(40, ranks=2), 0.005),
                               ("against 60²", boom_clay(60), 0.03)):
        checks.below(f"Boom clay, 40²: {name}", convergence_distance(usual, other), limit)
    checks.below("The same: the field of the rate of κ, in the root mean square",
                 pattern_distance(usual, boom_clay(60)), 0.1)
    return checks.conclude("hollow-cylinder.md", "cylinder-checks", "--write" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
