"""The long staged runs that the validations, benchmarks and figures share.

A run is kept until the program, its file or its settings change."""

import csv
import hashlib
import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import runner

BIAXIAL = runner.PARAMS / "staged" / "biaxial.prm"
BOOM_CLAY = runner.PARAMS / "hollow-cylinder" / "boom-clay.prm"
BOOM_CLAY_BANDS = BOOM_CLAY.with_name("boom-clay-bands.prm")
Row = dict[str, float]


def rows(folder: Path, name: str, **wanted: str) -> list[Row]:
    """The numbers of those rows of a CSV file that have the wanted texts."""
    texts = {"stage", "boundary", "point", "line"}
    with open(folder / name, newline="") as file:
        return [{key: float(value or "nan") for key, value in row.items() if key not in texts}
                for row in csv.DictReader(file)
                if all(row[key] == text for key, text in wanted.items())]


def last_frame(folder: Path, line: str) -> list[Row]:
    found = rows(folder, "lines.csv", line=line)
    return [row for row in found if row["step"] == found[-1]["step"]]


@dataclass
class Result:
    folder: Path
    summary: runner.Summary


def kept_run(name: str, file: Path, settings: Sequence[str], ranks: int = 1) -> Result:
    digest = hashlib.sha256(repr((file.read_text(), settings, ranks)).encode())
    for library in sorted(Path(runner.ARGIL).parent.glob("libargil_*")):
        digest.update(library.read_bytes())
    folder = runner.SCRATCH / "staged" / name
    note = folder / "kept.sha256"
    if not note.exists() or note.read_text() != digest.hexdigest():
        note.unlink(missing_ok=True)
        # Waiting ranks must give up their core, but one rank alone only loses by that.
        os.environ["OMPI_MCA_mpi_yield_when_idle"] = str(int(ranks > 1))
        runner.run(file, folder, settings, ranks)
        note.write_text(digest.hexdigest())
    return Result(folder, json.loads((folder / "summary.json").read_text()))


def biaxial(cells: int, length: float = 5, steps: int = 60, ranks: int = 1) -> Result:
    """`cells` is the count across, and `length` is in mm."""
    return kept_run(
        f"biaxial-{cells}-{length:g}-{steps}-{ranks}", BIAXIAL,
        [f"Geometry/Cells={cells}, {2 * cells}", f"Material clay/Internal length={length} mm",
         f"Stage compress/Steps={steps}", "Line cut/From=0.0181, 0", "Line cut/To=0.0181, 0.12",
         "Line cut/Points=961"], ranks)


def force_curve(result: Result) -> list[tuple[float, float]]:
    """The shortening in mm and the force in kN/m."""
    return [(-1e3 * row["displacement_y"], -row["force_y"])
            for row in rows(result.folder, "boundaries.csv", boundary="top")]


def curve_distance(first: Result, second: Result) -> float:
    """The greatest difference where both first reach a shortening, as a fraction of the peak."""
    forces = [{round(x, 9): force for x, force in reversed(force_curve(result))}
              for result in (first, second)]
    return max(abs(forces[0][x] - forces[1][x])
               for x in forces[0].keys() & forces[1].keys()) / max(forces[1].values())


def half_width(values: Sequence[float]) -> float:
    """The full width at half height of the highest peak, in spacings of the values."""
    top = values.index(max(values))
    half = values[top] / 2

    def edge(way: int) -> float:
        index = top
        while values[index + way] > half:
            index += way
        return index + way * (values[index] - half) / (values[index] - values[index + way])

    return edge(1) - edge(-1)


def band_width(result: Result) -> float:
    """In mm: the full width at half height of κ, across the strongest band on a vertical cut."""
    cut = last_frame(result.folder, "cut")
    height = half_width([row["plastic_strain"] for row in cut]) * 1e3 * cut[1]["distance"]
    # The bands lie at 45 degrees to the cut.
    return height / math.sqrt(2)


ISOTROPIC_ELASTICITY = ["Material clay/Young modulus h=300 MPa",
                        "Material clay/Young modulus v=300 MPa",
                        "Material clay/Shear modulus vh=133333.333333"]
ISOTROPIC_STRENGTH = ["Material clay/Strength ratios=45: 1, 90: 1"]


def boom_clay(cells: int = 50, modulus: float = 0.1, *, elasticity: bool = True,
              strength: bool = True, step_factor: float = 1, ranks: int = 1,
              file: Path = BOOM_CLAY) -> Result:
    """`modulus` is D in N. `elasticity` and `strength` say which is anisotropic."""
    return kept_run(
        f"{file.stem}-{cells}-{modulus:g}-{elasticity:d}{strength:d}-{step_factor:g}-{ranks}", file,
        [f"Geometry/Cells={cells}, {cells}", f"Material clay/Second gradient modulus={modulus} N",
         f"Solver/Step factor={step_factor}", *([] if elasticity else ISOTROPIC_ELASTICITY),
         *([] if strength else ISOTROPIC_STRENGTH)], ranks)


def convergence_distance(first: Result, second: Result) -> float:
    """The greatest relative difference over the rays and the output times."""
    return max(abs(a / b - 1) for entry in range(len(first.summary["history"]))
               for a, b in zip(convergences(first, entry), convergences(second, entry)))


def convergences(result: Result, entry: int = -1) -> list[float]:
    """In mm, at 0, 45 and 90 degrees."""
    return [1e3 * value for value in result.summary["history"][entry]["wall_convergence"].values()]


class Checks:
    """Prints each figure beside its limit, and keeps them as a table for the docs."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.failed = False

    def below(self, name: str, value: float, limit: float, unit: str = "%") -> None:
        scale = 100 if unit == "%" else 1
        texts = [f"{float(f'{scale * number:.3g}'):g} {unit}".strip() for number in (value, limit)]
        self.failed = self.failed or not value < limit
        self.rows.append([name, texts[0], texts[1] + ("" if value < limit else ", **missed**")])
        print(f"{name}: {texts[0]}; limit {self.rows[-1][2]}", flush=True)

    def conclude(self, page: str, marker: str, update: bool) -> int:
        if update:
            runner.update_page(page, marker,
                               runner.markdown_table(["Check", "Measured", "Limit"], self.rows))
        return 1 if self.failed else 0
