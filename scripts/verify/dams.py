"""Random dams and slopes in steady seepage: every flow must converge and lose no water.

The first --checked of them are solved again to a quarter of the tolerance, and the first --slopes
for their factor of safety. With --write, the figures go into docs/groundwater.md.
"""

import os
import statistics
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from random_dams import random_dam
from runner import SCRATCH, Summary, campaign_parser, markdown_table, run, update_page

FOLDER = SCRATCH / "dams"
TIGHT = ["Seepage/Tolerance=0.0005"]


def solve(seed: int, settings: list[str]) -> Summary | None:
    file = FOLDER / f"{seed}.prm"
    file.write_text(random_dam(seed))
    try:
        summary = run(file, FOLDER / str(seed), settings)
    except (RuntimeError, subprocess.TimeoutExpired) as fault:
        print(f"{seed}: FAILED: {fault}")
        return None
    flow = summary["seepage"]
    print(f"{seed}: {flow['discharge']:.5g} ± {flow['discharge_error']:.2g}, "
          f"{summary.get('factor_of_safety', '')} {summary['warning_codes']}, "
          f"{summary['wall_time']:.1f} s")
    return summary


def solve_all(seeds: Sequence[int], settings: list[str]) -> dict[int, Summary]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        summaries = pool.map(lambda seed: solve(seed, settings), seeds)
    return {seed: summary for seed, summary in zip(seeds, summaries) if summary}


def main() -> int:
    parser = campaign_parser(__doc__, first=1000, count=200)
    parser.add_argument("--checked", type=int, default=12)
    parser.add_argument("--slopes", type=int, default=16)
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    seeds = range(options.first, options.first + options.count)

    solved = solve_all(seeds, [])
    flows = {seed: summary["seepage"] for seed, summary in solved.items()}
    tight = solve_all(list(flows)[:options.checked], TIGHT)
    slopes = solve_all(seeds[:options.slopes], ["Application=slope"])
    failures = (len(seeds) - len(solved) + len(list(flows)[:options.checked]) - len(tight)
                + len(seeds[:options.slopes]) - len(slopes))
    loss = max(abs(flow["outflow"] / flow["discharge"] - 1)
               for flow in flows.values() if flow["discharge"])
    changes = [abs(summary["seepage"]["discharge"] - flows[seed]["discharge"])
               / flows[seed]["discharge_error"]
               for seed, summary in tight.items() if flows[seed]["discharge"]]
    parts = [summary["seepage"]["factor_of_safety_error"] / summary["factor_of_safety"]
             for summary in slopes.values() if summary["factor_of_safety"]]
    rows: list[list[object]] = [
        ["Sections", len(seeds)],
        ["Failures to converge", failures],
        ["Stopped short of the tolerance, with a warning",
         sum(not flow["tolerance_met"] for flow in flows.values())],
        ["Greatest difference of inflow and outflow", f"{100 * loss:.1g} %"]]
    if changes:
        rows.append([f"Change of {len(changes)} discharges at a quarter of the tolerance",
                     f"at most {max(changes):.2f} of their error estimate"])
    if parts:
        rows.append([f"The seepage's part in the error of {len(parts)} factors of safety",
                     f"median {100 * statistics.median(parts):.2f} %, "
                     f"greatest {100 * max(parts):.2f} %"])
    table = markdown_table(["Measure", "Result"], rows)
    print(table)
    if options.write:
        update_page("groundwater.md", "dams", table)
    return 1 if failures or loss > 1e-3 else 0


if __name__ == "__main__":
    sys.exit(main())
