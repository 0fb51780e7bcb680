"""Tables of cases with the results that they must give.

A row of expected.csv names a `case`, what to `set` (several are separated by |), and a `quantity`
that must lie from `low` to `high`. That is a path into the summary, such as `sliding_mass.entry.1`
or `warnings.#` for a list's length, or a column's value in the last row that meets some conditions,
such as `points.csv:pore_pressure:point=deep`. With `says:PATTERN` or `silent:PATTERN` the printed
text must, or must not, hold a regular expression. `exit` lists the exit codes that are allowed, by
default 0.
"""

import csv
import json
import re
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import runner

CASES = runner.ROOT / "tests" / "program" / "cases"
TABLES = ["defaults", "faults", "agreement", "water", "members", "strength", "random",
          "drawing", "inputs"]


@dataclass
class Case:
    file: Path
    settings: list[str]
    rows: list[dict[str, str]]

    @property
    def name(self) -> str:
        return " ".join([self.file.stem, *self.settings])


@dataclass
class Finding:
    quantity: str
    value: str
    holds: bool


def read_cases(table: str) -> list[Case]:
    cases: dict[tuple[str, str], Case] = {}
    with open(CASES / table / "expected.csv", newline="") as file:
        for row in csv.DictReader(file):
            case = Case(CASES / table / f"{row['case']}.prm",
                        row["set"].split("|") if row["set"] else [], [])
            cases.setdefault((row["case"], row["set"]), case).rows.append(row)
    return list(cases.values())


def _number(quantity: str, folder: Path) -> float:
    if ":" in quantity:
        name, column, *conditions = quantity.split(":")
        wanted = dict(condition.split("=") for condition in conditions)
        with open(folder / name, newline="") as file:
            rows = [row for row in csv.DictReader(file) if wanted.items() <= row.items()]
        return float(rows[-1][column])
    value: Any = json.loads((folder / "summary.json").read_text())
    for part in quantity.split("."):
        if isinstance(value, list):
            value = len(value) if part == "#" else value[int(part)]
        else:
            value = value[part]
    return float(value)


def _findings(case: Case, text: str, folder: Path) -> Iterator[Finding]:
    for row in case.rows:
        kind, _, pattern = row["quantity"].partition(":")
        if kind in ("says", "silent"):
            said = re.search(pattern, text, re.IGNORECASE) is not None
            yield Finding(row["quantity"], "said" if said else "not said", said == (kind == "says"))
        else:
            value = _number(row["quantity"], folder)
            yield Finding(row["quantity"], f"{value:.5g}",
                          float(row["low"]) <= value <= float(row["high"]))


def check(case: Case, folder: Path) -> tuple[list[Finding], float]:
    """Runs the case, and gives its seconds too."""
    start = time.monotonic()
    done = subprocess.run(runner.command(case.file, folder, case.settings), capture_output=True,
                          text=True, timeout=1800)
    seconds = time.monotonic() - start
    if any(str(done.returncode) not in (row.get("exit") or "0").split() for row in case.rows):
        return [Finding("exit code", f"{done.returncode}: {done.stderr}", False)], seconds
    return list(_findings(case, done.stdout + done.stderr, folder)), seconds
