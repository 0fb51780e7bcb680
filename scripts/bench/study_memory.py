"""Follows the resident memory of one rank through a study of 1,000 slopes."""

import subprocess
import sys

from runner import SCRATCH, markdown_table, update_page
from study_runner import FIRST_MESH, LIU_SLOPE, resident_megabytes, study_command

MARKS = (10, 100, 250, 500, 750, 990)
ALLOWED_GROWTH = 1.05


def main() -> int:
    # Each case has a mesh of its own, so that no cache can hide a leak.
    settings = [FIRST_MESH, "Study/Samples=1000", *(f"Study/Vary angle/{setting}" for setting in (
        "Key=Geometry/Angle", "Distribution=uniform", "Minimum=40", "Maximum=60"))]
    memory = []
    with subprocess.Popen(study_command(LIU_SLOPE, SCRATCH / "study_memory", settings, 1),
                          stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        for line in process.stdout:
            if line.startswith(tuple(f"Case {mark} of" for mark in MARKS)):
                memory.append(resident_megabytes(process.pid))
    if process.returncode != 0:
        raise RuntimeError(f"The study ended with {process.returncode}.")
    table = markdown_table(["After case", *map(str, MARKS)],
                           [["Resident memory (MB)", *(f"{value:.1f}" for value in memory)]])
    print(table)
    if "--write" in sys.argv:
        update_page("clusters.md", "study memory", table)
    return 0 if memory[-1] <= ALLOWED_GROWTH * memory[1] else 1


if __name__ == "__main__":
    sys.exit(main())
