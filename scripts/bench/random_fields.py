"""Sets the 4,000 samples of Cho's slope against single runs of its mean soil, and two ranks against
one."""

import json
import re
import subprocess
import sys
import time

from case_table import CASES
from runner import SCRATCH, markdown_table, median_run, update_page
from study_runner import resident_megabytes, run_study, study_command

STUDY = CASES / "random" / "cho-2.prm"
FOLDER = SCRATCH / "bench_random_fields"
MARKS = (1000, 2000, 3000, 3990)
MOST_RUNS = 600
LEAST_GAIN = 1.8
ALLOWED_GROWTH = 1.05


def main() -> int:
    FOLDER.mkdir(parents=True, exist_ok=True)
    mean_slope = FOLDER / "mean.prm"
    mean_slope.write_text(re.split("^subsection Study", STUDY.read_text(), flags=re.MULTILINE)[0])
    single = median_run(mean_slope, FOLDER / "mean", [], 9)["wall_time"]

    memory = []
    start = time.monotonic()
    with subprocess.Popen(study_command(STUDY, FOLDER / "study", [], 1), stdout=subprocess.PIPE,
                          text=True) as process:
        for line in process.stdout or ():
            if line.startswith(tuple(f"Case {mark} of" for mark in MARKS)):
                memory.append(resident_megabytes(process.pid))
    alone = time.monotonic() - start
    peak = json.loads((FOLDER / "study" / "summary.json").read_text())["peak_memory"] / 1e6
    start = time.monotonic()
    run_study(STUDY, FOLDER / "study", ranks=2)
    gain = alone / (time.monotonic() - start)

    table = markdown_table(["Measure", "Result"], [
        ["One rank", f"{alone:.0f} s, or {alone / single:.0f} single runs of {single:.2f} s"],
        ["Two ranks", f"{gain:.2f} times as fast"],
        ["Memory after each thousand samples",
         ", ".join(f"{value:.0f}" for value in memory) + " MB"],
        ["Peak memory, in the sample with the finest mesh", f"{peak:.0f} MB"]])
    print(table)
    if "--write" in sys.argv:
        update_page("performance.md", "random fields", table)
    is_flat = memory[-1] <= ALLOWED_GROWTH * memory[0]
    return 0 if alone <= MOST_RUNS * single and gain >= LEAST_GAIN and is_flat else 1


if __name__ == "__main__":
    sys.exit(main())
