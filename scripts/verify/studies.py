"""Checks studies against single runs, against an unbroken study, and against a closed form."""

import json
import math
import random
import shutil
import subprocess
import sys
import time
from statistics import NormalDist

from runner import PARAMS, SCRATCH, markdown_table, run, update_page
from study_runner import (FIRST_MESH, LIU_SLOPE, LIU_TABLE, factors_of, greatest_difference,
                          rows_of, run_study, strength_range, study_command)

FOLDER = SCRATCH / "studies"
KILLS = 20
# Another number of ranks in a group adds in another order, so the solver stops elsewhere.
SOLVER_TOLERANCE = 1e-4

Finding = tuple[str, str, bool]


def against_single_runs() -> list[Finding]:
    singles = [run(LIU_SLOPE, FOLDER / "single",
                   [f"Material clay/Strength ratios=45: {(10 + k) / 20}, 90: {k / 10}"]
                   )["factor_of_safety"] for k in range(5, 16)]
    findings = []
    for ranks, size in ((1, 1), (2, 1), (4, 1), (2, 2), (4, 2)):
        run_study(LIU_TABLE, FOLDER / "liu", [f"Study/Ranks per case={size}"], ranks)
        difference = greatest_difference(factors_of(FOLDER / "liu"), singles)
        findings.append((f"`liu-table-1.prm` against single runs: ranks {ranks}, groups of {size}",
                         f"factors differ by at most {difference:.0e}",
                         difference < (1e-11 if size == 1 else SOLVER_TOLERANCE)))
    return findings


def against_unbroken() -> list[Finding]:
    """Every fourth kill falls into the start, and the others among the cases."""
    settings = [*strength_range(100), FIRST_MESH, "Study/Keep fields=1-10"]
    run_study(LIU_SLOPE, FOLDER / "whole", settings)
    folder = FOLDER / "killed"
    shutil.rmtree(folder, ignore_errors=True)
    chance = random.Random(1)
    killed = 0
    for kill in range(KILLS):
        words = study_command(LIU_SLOPE, folder, settings, chance.randint(1, 3))
        with subprocess.Popen([*words, "--resume"], stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout
            if kill % 4 == 0:
                time.sleep(chance.uniform(0, 1))
            else:
                solved = (line for line in process.stdout if line.startswith("Case "))
                for _ in range(chance.randint(1, 3)):
                    next(solved, None)
                time.sleep(chance.uniform(0, 0.1))
            process.kill()
        killed += process.returncode == -9
    subprocess.run([*study_command(LIU_SLOPE, folder, settings, 2), "--resume"], check=True,
                   stdout=subprocess.DEVNULL)
    same = rows_of(folder) == rows_of(FOLDER / "whole")
    kept = len(list(folder.glob("cases/*/summary.json")))
    before = json.loads((folder / "summary.json").read_text())["resumed_cases"]
    return [(f"100 slopes, killed {killed} times with SIGKILL and resumed on 1 to 3 ranks",
             f"`study.csv` is {'that of' if same else 'NOT that of'} an unbroken run; "
             f"the killed runs had solved {before}",
             same and killed == KILLS and kept == 10 and before >= 15)]


def against_closed_form() -> list[Finding]:
    """A vertical cut fails where its strength is below γH / 3.776."""
    mean, variation, samples = 65, 0.25, 100
    run_study(PARAMS / "slope" / "vertical-cut.prm", FOLDER / "samples",
              ["Strength reduction/Tolerance=0.02", f"Study/Samples={samples}",
               *(f"Study/Vary strength/{setting}" for setting in (
                   "Key=Material clay/Undrained strength", "Distribution=lognormal",
                   f"Mean={mean}", f"Coefficient of variation={variation}"))], ranks=2)
    variance = math.log(1 + variation ** 2)
    exact = NormalDist(math.log(mean) - variance / 2, variance ** 0.5).cdf(math.log(200 / 3.776))
    [found] = json.loads((FOLDER / "samples" / "summary.json").read_text())["statistics"]
    low, high = found["confidence_interval"]
    return [(f"Probability of failure of a vertical cut, {samples} lognormal strengths",
             f"{found['probability_of_failure']:.3f} ({low:.3f} to {high:.3f}); "
             f"the closed form gives {exact:.3f}", low < exact < high)]


def main() -> int:
    findings = []
    for check in (against_single_runs, against_unbroken, against_closed_form):
        for finding in check():
            print("ok  " if finding[2] else "FAIL", *finding[:2], sep="  ")
            findings.append(finding)
    update_page("studies.md", "checks",
                markdown_table(["Check", "Result"], [finding[:2] for finding in findings]))
    return 0 if all(finding[2] for finding in findings) else 1


if __name__ == "__main__":
    sys.exit(main())
