"""What the scripts that run studies share."""

import csv
import os
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

from runner import PARAMS, command

LIU_TABLE = PARAMS / "studies" / "liu-table-1.prm"
LIU_SLOPE = PARAMS / "slope" / "liu-50deg.prm"
FIRST_MESH = "Strength reduction/Maximum unknowns=100"


def study_command(file: Path, folder: Path, settings: Iterable[str], ranks: int) -> list[str]:
    """Without --ranks, a study that no launcher starts would take all cores."""
    if ranks > len(os.sched_getaffinity(0)):
        os.environ["OMPI_MCA_mpi_yield_when_idle"] = "1"
    return [*command(file, folder, settings), "--ranks", str(ranks)]


def rows_of(folder: Path) -> list[dict[str, str]]:
    with open(folder / "study.csv", newline="") as file:
        return list(csv.DictReader(file))


def factors_of(folder: Path) -> list[float]:
    return [float(row["factor_of_safety"]) for row in rows_of(folder)]


def run_study(file: Path, folder: Path, settings: Iterable[str] = (), ranks: int = 1) -> None:
    subprocess.run(study_command(file, folder, settings, ranks), check=True,
                   stdout=subprocess.DEVNULL)


def resident_megabytes(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) * 1024 / 1e6


def greatest_difference(found: list[float], wanted: list[float]) -> float:
    return max(abs(a / b - 1) for a, b in zip(found, wanted, strict=True))


def strength_range(count: int) -> list[str]:
    """Settings that make a study of the 50 degree slope."""
    return [f"Study/Vary strength/{setting}" for setting in (
        "Key=Material clay/Undrained strength", "From=30", "To=60", f"Count={count}")]


def uniform_mesh(unknowns: int) -> list[str]:
    """Settings that solve the 50 degree slope on one mesh, of about this size if it is large."""
    return [FIRST_MESH, f"Geometry/Mesh size={(9_820 / unknowns) ** 0.5:.4g}"]
