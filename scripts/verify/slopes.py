"""Every slope of params/slope/expected.csv, at the default tolerance, against its reference.

With --write, the table goes into docs/verification.md.
"""

import csv
import sys

from runner import PARAMS, SCRATCH, markdown_table, run, update_page

TARGET = 0.005
REFERENCE_ACCURACY = 0.001


def main() -> int:
    with open(PARAMS / "slope" / "expected.csv", newline="") as file:
        cases = list(csv.DictReader(file))
    rows = []
    misses = 0
    for case in cases:
        settings = [case["set"]] if case["set"] else []
        summary = run(PARAMS / "slope" / f"{case['case']}.prm", SCRATCH / "slopes", settings)
        factor, error = summary["factor_of_safety"], summary["error_estimate"]
        reference = float(case["reference"])
        allowed = min(TARGET * reference, max(error, REFERENCE_ACCURACY * reference))
        passed = abs(factor - reference) <= allowed
        misses += not passed
        rows.append([f"`{case['case']}` {case['set'].partition('/')[2]}".strip(),
                     f"{factor:.4f} ± {error:.4f}", case["reference"],
                     f"{100 * (factor / reference - 1):+.2f} %", case["published"]])
        print(*rows[-1], "ok" if passed else "MISSED", sep="  ")
    if "--write" in sys.argv:
        update_page("verification.md", "slopes", markdown_table(
            ["Case", "Argil", "Reference", "Difference", "Published"], rows))
    print(f"{len(cases) - misses} passed, {misses} failed")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
