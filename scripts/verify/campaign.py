"""Random slopes: every one must end with a result, and the error bars must hold.

The first --checked of them are solved again to a fifth of the tolerance. With --write, the
figures go into docs/verification.md.
"""

import collections
import statistics
import subprocess
import sys

from random_slopes import random_slope
from runner import SCRATCH, Summary, campaign_parser, markdown_table, run, update_page

FOLDER = SCRATCH / "campaign"
TIGHT = ["Strength reduction/Tolerance=0.001", "Strength reduction/Maximum unknowns=120000"]


def solve(seed: int, settings: list[str]) -> Summary | None:
    file = FOLDER / f"{seed}.prm"
    file.write_text(random_slope(seed))
    try:
        summary = run(file, FOLDER / "results", settings)
    except (RuntimeError, subprocess.TimeoutExpired) as fault:
        print(f"{seed}: FAILED: {fault}")
        return None
    stalled = any("did not converge" in warning for warning in summary["warnings"])
    print(
        f"{seed}: {'STALLED ' * stalled}{summary['outcome']}, {summary['factor_of_safety']} ± "
        f"{summary['error_estimate']}, {'tolerance not met, ' * (not summary['tolerance_met'])}"
        f"{summary['wall_time']:.1f} s"
    )
    return None if stalled else summary


def main() -> int:
    parser = campaign_parser(__doc__, first=100, count=300)
    parser.add_argument("--checked", type=int, default=30)
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)

    seeds = range(options.first, options.first + options.count)
    solved = {seed: summary for seed in seeds if (summary := solve(seed, []))}
    ordinary = {
        seed: summary for seed, summary in solved.items() if summary["outcome"] == "collapse"
    }
    failures = len(seeds) - len(solved)
    shares = []
    apart = 0
    for seed in list(ordinary)[: options.checked]:
        if tight := solve(seed, TIGHT):
            difference = abs(ordinary[seed]["factor_of_safety"] - tight["factor_of_safety"])
            shares.append(difference / ordinary[seed]["error_estimate"])
            apart += difference > ordinary[seed]["error_estimate"] + tight["error_estimate"]
            print(f"{seed}: the difference is {shares[-1]:.2f} error estimates")
        else:
            failures += 1

    outcomes = collections.Counter(summary["outcome"] for summary in solved.values())
    factors = [summary["factor_of_safety"] for summary in ordinary.values()]
    outside = sum(share > 1 for share in shares)
    rows: list[list[object]] = [
        ["Slopes", len(seeds)],
        ["Failures to converge, crashes and hangs", failures],
        ["Outcomes", ", ".join(f"{count} {name}" for name, count in outcomes.most_common())],
        ["Factors of those that collapse", f"{min(factors):.2f} to {max(factors):.1f}"],
        [
            "Stopped by a size limit, with a warning",
            sum(not summary["tolerance_met"] for summary in solved.values()),
        ],
    ]
    if shares:
        rows += [
            ["Solved again more tightly", len(shares)],
            ["Of those, outside the first error estimate", outside],
            ["With error bars that do not overlap", apart],
            [
                "Difference over the error estimate",
                f"median {statistics.median(shares):.2f}, greatest {max(shares):.2f}",
            ],
        ]
    table = markdown_table(["Measure", "Result"], rows)
    print(table)
    if options.write:
        update_page("verification.md", "campaign", table)
    return 1 if failures or apart else 0


if __name__ == "__main__":
    sys.exit(main())
