"""A softening run that is killed at 20 random moments and resumed ends as an unbroken one does."""

import random
import shutil
import subprocess
import sys
import time

import runner
from staged_runs import BIAXIAL, Checks, rows

KILLS = 20
SETTINGS = ["Stage compress/Steps=240", "Checkpoint/Interval=0"]


def main() -> int:
    whole, broken = runner.SCRATCH / "unbroken", runner.SCRATCH / "killed"
    seconds = runner.run(BIAXIAL, whole, SETTINGS)["wall_time"]
    shutil.rmtree(broken, ignore_errors=True)
    words = [*runner.command(BIAXIAL, broken, SETTINGS), "--resume"]
    moments = random.Random(7)
    kills = 0
    for _ in range(KILLS):
        with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
            # Its first line comes when it has started up.
            assert process.stdout and process.stdout.readline()
            time.sleep(moments.uniform(0, 1.2 * seconds / KILLS))
            kills += process.poll() is None
            process.kill()
    subprocess.run(words, check=True, stdout=subprocess.DEVNULL)

    expected, found = (rows(folder, "boundaries.csv", boundary="top") for folder in (whole, broken))
    checks = Checks()
    checks.below(f"Rows lost or doubled after {kills} kills",
                 abs(len(found) - len(expected)), 1, "")
    checks.below("Force, as a fraction of the peak",
                 max(abs(a["force_y"] - b["force_y"]) for a, b in zip(found, expected))
                 / max(abs(row["force_y"]) for row in expected), 1e-4)
    return checks.conclude("checkpoints.md", "killed-runs", "--write" in sys.argv)


if __name__ == "__main__":
    sys.exit(main())
