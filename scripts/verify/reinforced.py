"""Random reinforced slopes: every one must end with a result, and the error bars must hold.

Every fourth is of sand, with nails whose plates can slide. None may be weaker than without its
members, unless these have a smooth interface. The first --checked of them are solved again to a
quarter of the tolerance. With --write, the figures go into docs/members.md.
"""

import collections
import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from random_members import random_nailed_sand, random_reinforced_slope, without_members
from runner import SCRATCH, Summary, campaign_parser, markdown_table, run, update_page

FOLDER = SCRATCH / "reinforced"
ONE_SEARCH = ["Strength reduction/Associated factor=false",
              "Strength reduction/Deep mechanism=false"]
TIGHT = ["Strength reduction/Tolerance=0.00125", "Strength reduction/Maximum unknowns=120000"]


def reinforced(seed: int) -> str:
    return random_nailed_sand(seed) if seed % 4 == 3 else random_reinforced_slope(seed)


def bare(seed: int) -> str:
    return without_members(reinforced(seed))


def solve(slope: Callable[[int], str], seed: int, settings: list[str]) -> Summary | None:
    name = f"{slope.__name__}-{seed}"
    file = FOLDER / f"{name}.prm"
    file.write_text(slope(seed))
    try:
        summary = run(file, FOLDER / name, [*ONE_SEARCH, *settings])
    except (RuntimeError, subprocess.TimeoutExpired) as fault:
        print(f"{name}: FAILED: {fault}")
        return None
    stalled = any("did not converge" in warning for warning in summary["warnings"])
    print(f"{name}: {'STALLED ' * stalled}{summary['outcome']}, {summary['factor_of_safety']} ± "
          f"{summary['error_estimate']} {summary['warning_codes']}, {summary['wall_time']:.1f} s")
    return None if stalled else summary


def solve_all(slope: Callable[[int], str], seeds: Sequence[int],
              settings: list[str]) -> dict[int, Summary]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        summaries = pool.map(lambda seed: solve(slope, seed, settings), seeds)
    return {seed: summary for seed, summary in zip(seeds, summaries) if summary}


def is_weaker(one: Summary, other: Summary) -> bool:
    """Ground that cannot stand has no factor."""
    error = (one["error_estimate"] or 0) + (other["error_estimate"] or 0)
    return bool((one["factor_of_safety"] or 0) + error < (other["factor_of_safety"] or 0))


def main() -> int:
    parser = campaign_parser(__doc__, first=1000, count=260)
    parser.add_argument("--checked", type=int, default=12)
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    seeds = range(options.first, options.first + options.count)

    solved = solve_all(reinforced, seeds, [])
    checked = [seed for seed in solved if solved[seed]["outcome"] == "collapse"][:options.checked]
    tight = solve_all(reinforced, checked, TIGHT)
    rough = [seed for seed in solved if "Interface ratio" not in reinforced(seed)
             and solved[seed]["outcome"] != "cannot fail"]
    bare_slopes = solve_all(bare, rough, [])
    weakened = [seed for seed, summary in bare_slopes.items() if is_weaker(solved[seed], summary)]
    if weakened:
        print(f"Weaker than without their members: {weakened}")
    failures = (len(seeds) + len(checked) + len(rough)
                - len(solved) - len(tight) - len(bare_slopes))
    # A run that the size limit has stopped early is no better a reference.
    shares = [abs(summary["factor_of_safety"] - solved[seed]["factor_of_safety"])
              / solved[seed]["error_estimate"] for seed, summary in tight.items()
              if summary["error_estimate"] <= solved[seed]["error_estimate"]]
    outcomes = collections.Counter(summary["outcome"] for summary in solved.values())
    rows: list[list[object]] = [
        ["Slopes", len(seeds)],
        ["Failures to mesh or to converge", failures],
        ["Outcomes", ", ".join(f"{count} {name}" for name, count in outcomes.most_common())],
        ["Stopped short of the tolerance, with a warning",
         sum(not summary["tolerance_met"] for summary in solved.values())],
        ["Weaker than without their members", f"{len(weakened)} of {len(bare_slopes)}"]]
    if shares:
        rows.append([f"Change of {len(shares)} factors at a quarter of the tolerance",
                     f"median {statistics.median(shares):.2f} and at most {max(shares):.2f} of "
                     "their error estimate"])
    table = markdown_table(["Measure", "Result"], rows)
    print(table)
    if options.write:
        update_page("members.md", "reinforced", table)
    return 1 if failures or weakened else 0


if __name__ == "__main__":
    sys.exit(main())
