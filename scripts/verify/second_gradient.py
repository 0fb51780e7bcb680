"""The second gradient model against a closed form, and against the mesh. The tests share cases."""

import math
import sys
from collections.abc import Sequence
from pathlib import Path

import runner
from staged_runs import Checks, Result, curve_distance, half_width, kept_run, rows

LAYER = runner.PARAMS / "staged" / "shear-layer.prm"
SAND = runner.PARAMS / "staged" / "biaxial-sand.prm"
# The layer, in kN and m.
HEIGHT, WIDTH, SHEAR_MODULUS, GRADIENT_MODULUS = 0.1, 0.002, 1e4, 0.01
SOFTENING_MODULUS = 100 * (1 - 0.5) / 0.1 / math.sqrt(3)
# Bands widen as they strain, so they are compared when they have strained alike.
BAND_STRAIN = 0.005


def exact_layer() -> tuple[float, float]:
    """The band's width at half height, and the slope of the shear stress against the movement.

    The rate of shear g obeys A g - D g'' = the rate of the stress, with A = G where the layer
    unloads. At the band's edge g is zero and smooth."""
    tangent = -1 / (1 / SOFTENING_MODULUS - 1 / SHEAR_MODULUS)
    inside = math.sqrt(-tangent / GRADIENT_MODULUS)
    outside = math.sqrt(SHEAR_MODULUS / GRADIENT_MODULUS)
    phase = math.pi - math.atan(inside / outside)
    edge = phase / inside
    compliance = 2 * ((edge - math.tan(phase) / inside) / tangent
                      + (HEIGHT / 2 - edge - 1 / outside) / SHEAR_MODULUS)
    # The elastic strain falls with the soil's own stress, so κ has the shape of g.
    return 2 * math.acos((1 + math.cos(phase)) / 2) / inside, 1 / compliance


def layer_errors(folder: Path, settings: Sequence[str] = (), ranks: int = 1) -> tuple[float, float]:
    """Of the band's width and of the slope, over the second half of the movement."""
    runner.run(LAYER, folder, settings, ranks)
    curve = [row for row in rows(folder, "boundaries.csv", boundary="top")
             if row["progress"] >= 0.5]
    slope = ((curve[-1]["force_x"] - curve[0]["force_x"]) / WIDTH
             / (curve[-1]["displacement_x"] - curve[0]["displacement_x"]))
    first, last = ([row for row in rows(folder, "lines.csv") if row["step"] == end["step"]]
                   for end in (curve[0], curve[-1]))
    rises = [b["plastic_strain"] - a["plastic_strain"] for a, b in zip(first, last)]
    width, exact_slope = exact_layer()
    return abs(half_width(rises) * last[1]["distance"] / width - 1), abs(slope / exact_slope - 1)


def sand(cells: int, modulus: float) -> Result:
    """`cells` is the count across, and `modulus` is in N."""
    return kept_run(f"sand-{cells}-{modulus:g}", SAND,
                    [f"Geometry/Cells={cells}, {2 * cells}",
                     f"Material sand/Second gradient modulus={modulus} N"])


def band_height(folder: Path) -> float:
    """The band's width at half height along the vertical cut, when κ there reaches BAND_STRAIN."""
    frames: dict[float, list[float]] = {}
    cut = rows(folder, "lines.csv", line="cut")
    for row in cut:
        frames.setdefault(row["step"], []).append(row["plastic_strain"])
    profiles = list(frames.values())
    before, after = next(pair for pair in zip(profiles, profiles[1:])
                         if max(pair[1]) >= BAND_STRAIN)
    share = (BAND_STRAIN - max(before)) / (max(after) - max(before))
    return half_width([a + share * (b - a) for a, b in zip(before, after)]) * cut[1]["distance"]


def main() -> int:
    checks = Checks()
    for cells in (40, 80):
        width, slope = layer_errors(runner.SCRATCH / "layer", [f"Geometry/Cells=1, {cells}"])
        checks.below(f"Shear layer, {cells} cells: band width", width, 0.02)
        checks.below("The same: slope of the softening branch", slope, 0.02)
    coarse, fine = sand(20, 1), sand(30, 1)
    checks.below("Sand, D = 1 N, 20×40 against 30×60: band width",
                 abs(band_height(coarse.folder) / band_height(fine.folder) - 1), 0.1)
    checks.below("The same: force, as a fraction of the peak", curve_distance(coarse, fine), 0.01)
    thin, wide = (band_height(sand(30, modulus).folder) for modulus in (0.5, 2))
    checks.below("Sand, 30×60, D = 2 N against 0.5 N: departure from twice the width",
                 abs(wide / thin / 2 - 1), 0.1)
    return checks.conclude("second-gradient.md", "gradient-checks", "--write" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
