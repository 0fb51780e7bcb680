"""Runs a script that uses the Python module, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

from harness import ARGIL, PARAMS, ROOT, launcher

START = f"""
import os, signal, sys, threading, time, warnings
EXAMPLES = {str(ROOT / "examples")!r}
BIAXIAL = {str(PARAMS / "staged" / "biaxial.prm")!r}

def cut(strength):
    return {{"Application": "slope", "Strength reduction": {{"Tolerance": "2 %"}},
            "Geometry": {{"Type": "slope", "Height": 10, "Angle": 90}},
            "Material clay": {{"Model": "mohr-coulomb", "Unit weight": 20, "Cohesion": strength,
                              "Friction angle": 0}}}}

def check_cut(strength, **options):
    # A vertical cut in clay fails at a weight times height of 3.776 strengths.
    summary = argil.run(cut(strength), **options).summary
    assert abs(summary["factor_of_safety"] / (3.776 * strength / 200) - 1) < 0.03, summary
    return summary

def refusal(*arguments, **options):
    try:
        argil.run(*arguments, **options)
    except argil.InputError as fault:
        return str(fault)
    raise AssertionError("it was not refused")
"""


def script(code, folder, ranks=1, expect=0, first="import argil\n", **variables):
    environment = os.environ | {"PYTHONPATH": str(Path(ARGIL).parent / "python")} | variables
    done = subprocess.run([*launcher(ranks), sys.executable, "-B", "-c", START + first + code],
                          cwd=folder, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == expect, done.stdout + done.stderr
    return done
