"""The Boom clay cylinder against its radial solution, its steps, its ranks and its mesh."""

import sys

import runner
from staged_runs import Checks, Result, boom_clay, convergences, kept_run, rows


def distance(first: Result, second: Result) -> float:
    """The greatest over the rays and the output times."""
    return max(abs(a / b - 1) for entry in range(len(first.summary["history"]))
               for a, b in zip(convergences(first, entry), convergences(second, entry)))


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
    for cells in (20, 40):
        checks.below(f"Boom clay, {cells}²: steps halved",
                     distance(boom_clay(cells), boom_clay(cells, step_factor=0.5)), 0.01)
        checks.below(f"Boom clay, {cells}²: two ranks against one",
                     distance(boom_clay(cells, ranks=2), boom_clay(cells)), 0.005)
    checks.below("Boom clay: 40² against 60²", distance(boom_clay(40), boom_clay(60)), 0.03)
    return checks.conclude("hollow-cylinder.md", "cylinder-checks", "--update" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
