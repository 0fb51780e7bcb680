"""Runs on two hosts that it makes from network namespaces, joined by one virtual cable and to
nothing else. It needs root and `ip`, and removes the namespaces afterwards."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from mpirun import mpirun
from runner import SCRATCH, command, markdown_table, run, update_page
from study_runner import (FIRST_MESH, LIU_SLOPE, factors_of, greatest_difference, run_study,
                          strength_range)

FOLDER = SCRATCH / "hosts"
NAMES = [f"argil-{os.getpid()}-{letter}" for letter in "ab"]
ADDRESSES = ["192.0.2.1", "192.0.2.2"]


def ip(*words: str) -> str:
    return subprocess.run(["ip", *words], check=True, capture_output=True, text=True).stdout


@contextmanager
def two_hosts() -> Iterator[None]:
    with ExitStack() as made:
        for name in NAMES:
            ip("netns", "add", name)
            made.callback(ip, "netns", "delete", name)
        ip("-n", NAMES[0], "link", "add", "cable", "type", "veth", "peer", "name", "cable",
           "netns", NAMES[1])
        for name, address in zip(NAMES, ADDRESSES):
            ip("-n", name, "address", "add", f"{address}/24", "dev", "cable")
            for device in ("lo", "cable"):
                ip("-n", name, "link", "set", device, "up")
        yield


def enter(name: str, prelude: str = "true") -> list[str]:
    """The words that run a command on a host, under a host name of its own."""
    return ["ip", "netns", "exec", name, "unshare", "--uts", "--mount", "sh", "-c",
            f'hostname {name} && {prelude} && exec "$@"', "sh"]


def across(folder: Path, settings: list[str], prelude: str = "true") -> tuple[int, str]:
    """Runs with one rank on each host. The prelude runs on the second."""
    agent = FOLDER / "argil-second-host"
    agent.write_text(f'#!/bin/sh\nshift\nexec {shlex.join(enter(NAMES[1], prelude))} sh -c "$*"\n')
    agent.chmod(0o755)
    words = [*enter(NAMES[0]),
             *mpirun(2, ADDRESSES, plm_rsh_agent=agent.name, pml="ob1", btl="self,tcp",
                     btl_tcp_if_include="cable", oob_tcp_if_include="cable",
                     mpi_yield_when_idle="1")]
    done = subprocess.run([*words, *command(LIU_SLOPE, folder, settings)],
                          env={**os.environ, "PATH": f"{FOLDER}:{os.environ['PATH']}"},
                          capture_output=True, text=True, timeout=300)
    return done.returncode, done.stdout + done.stderr


def megabytes_sent() -> float:
    [link] = json.loads(ip("-n", NAMES[1], "-json", "-statistics", "link", "show", "cable"))
    return float(link["stats64"]["tx"]["bytes"]) / 1e6


def main() -> int:
    if os.geteuid() != 0 or not shutil.which("ip"):
        print("Skipped: network namespaces need root and the package iproute2.")
        return 0
    cases = [*strength_range(20), FIRST_MESH]
    run_study(LIU_SLOPE, FOLDER / "study", cases)
    factors = factors_of(FOLDER / "study")
    single = [run(LIU_SLOPE, FOLDER / "single")["factor_of_safety"]]
    folder = FOLDER / "across"
    runs: dict[str, list[str]] = {"One slope": [], "20 slopes, groups of 1": cases,
                                  "20 slopes, one group of 2": [*cases, "Study/Ranks per case=2"]}
    rows = []
    passed = True
    with two_hosts():
        for title, settings in runs.items():
            before = megabytes_sent()
            code, text = across(folder, settings)
            if code != 0:
                raise RuntimeError(text)
            summary = json.loads((folder / "summary.json").read_text())
            difference = (greatest_difference(factors_of(folder), factors) if settings
                          else greatest_difference([summary["factor_of_safety"]], single))
            all_worked = all(b"results" in journal.read_bytes()
                             for journal in folder.glob("progress/*.log"))
            passed = passed and difference < 1e-4 and summary["ranks"] == 2 and all_worked
            rows.append([title, f"{difference:.0e}", f"{megabytes_sent() - before:.2f}"])
        code, text = across(folder, cases, f"mount -t tmpfs none {shlex.quote(str(folder))}")
        print("With a folder that the second host does not share:", text, sep="\n")
        passed = passed and code == 1 and "all hosts share" in text
    table = markdown_table(["Run", "Factors differ from one rank's by", "Second host sent (MB)"],
                           rows)
    print(table)
    update_page("clusters.md", "hosts", table)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
