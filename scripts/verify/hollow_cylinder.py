"""The Boom clay cylinder: its radial solution, its bands, its steps, its ranks and its mesh."""

import sys

import numpy
import runner
from staged_fields import field
from staged_runs import (BOOM_CLAY_BANDS, Checks, Result, boom_clay, convergence_distance,
                         convergences, kept_run, rows)

BANDS_TIME = 6500
# In mm, and in degrees to either side.
CIRCLE, WINDOW = 14, 15


def band_contrast(result: Result) -> float:
    """The peak of the rate of κ on the circle, over its mean within the window about that peak."""
    patches, rates = field(result, "plastic_strain_rate", BANDS_TIME)
    centres = patches.mean(axis=1)
    angles = numpy.arange(0.25, 90, 0.5)
    places = CIRCLE * numpy.exp(1j * numpy.radians(angles))
    quarter = rates[[abs(centres[:, 0] + 1j * centres[:, 1] - at).argmin() for at in places]]
    mirrored = numpy.concatenate([quarter, quarter, quarter])
    near = abs(numpy.concatenate([-angles, angles, 180 - angles]) - angles[quarter.argmax()])
    return float(quarter.max() / mirrored[near <= WINDOW].mean())


def check_radial_solution(checks: Checks) -> None:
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


def main() -> int:
    checks = Checks()
    check_radial_solution(checks)
    usual = boom_clay()
    checks.below(f"Boom clay at {BANDS_TIME} s, on the circle of {CIRCLE} mm: mean rate of κ "
                 f"within {WINDOW}° of its peak, over that peak", 1 / band_contrast(usual), 0.5)
    for name, other, limit in (("65² cells against 50²", boom_clay(65), 0.03),
                               ("steps halved", boom_clay(step_factor=0.5), 0.01),
                               ("two ranks against one", boom_clay(ranks=2), 0.005)):
        checks.below(f"Boom clay: {name}", convergence_distance(usual, other), limit)
    printed = boom_clay(40, 0, file=BOOM_CLAY_BANDS)
    checks.below("Its time over that of `boom-clay-bands.prm`",
                 usual.summary["wall_time"] / printed.summary["wall_time"], 8, "times")
    return checks.conclude("hollow-cylinder.md", "cylinder-checks", "--write" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
