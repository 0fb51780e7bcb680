"""Runs the program as a user does."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from mpirun import mpirun

ROOT = Path(__file__).resolve().parents[2]
PARAMS = ROOT / "params"
ARGIL = os.environ.get("ARGIL", str(ROOT / "build" / "argil"))


@dataclass
class Outcome:
    code: int
    out: str
    err: str
    folder: Path

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    def table(self, name):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    @property
    def codes(self):
        return self.summary["warning_codes"]

    def warned(self, words):
        return any(words in warning for warning in self.summary["warnings"])


def launcher(ranks):
    if ranks == 1:
        return []
    # Waiting ranks must give up their core, since there may be fewer cores than ranks.
    return mpirun(ranks, pml="ob1", btl="self,vader", mpi_yield_when_idle="1")


def run(file, folder, *settings, ranks=1, command="run", flags=(), expect=0):
    """Each setting is "Section/Key=value". `expect` is the exit code, or None for any."""
    words = [*launcher(ranks), ARGIL, command, str(file), "--output", str(folder)]
    for setting in settings:
        words += ["--set", setting]
    done = subprocess.run([*words, *flags], capture_output=True, text=True, timeout=500)
    assert expect in (None, done.returncode), done.stdout + done.stderr
    return Outcome(done.returncode, done.stdout, done.stderr, Path(folder))


def run_text(text, folder, *settings, **options):
    """Writes the parameter file into `folder`, and the results into `folder`/out."""
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / "case.prm"
    file.write_text(text)
    return run(file, folder / "out", *settings, **options)
