"""Measures what a second rank gains, for a study and for one model. It needs two idle cores."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

from runner import SCRATCH, markdown_table, run, update_page
from study_runner import LIU_SLOPE, run_study, strength_range, uniform_mesh

FOLDER = SCRATCH / "two_ranks"
CASES = 60
UNKNOWNS = 500_000


def wall_seconds(work: Callable[[int], object], ranks: int) -> float:
    start = time.monotonic()
    work(ranks)
    return time.monotonic() - start


def main() -> int:
    runs: list[tuple[str, float, Callable[[int], object]]] = [
        (f"A study of {CASES} slopes", 1.8,
         lambda ranks: run_study(LIU_SLOPE, FOLDER / "study", strength_range(CASES), ranks)),
        (f"One model of about {UNKNOWNS:,} unknowns", 1.5,
         lambda ranks: run(LIU_SLOPE, FOLDER / "model", uniform_mesh(UNKNOWNS), ranks))]
    rows = []
    passed = True
    for title, target, work in runs:
        one, two = wall_seconds(work, 1), wall_seconds(work, 2)
        rows.append([title, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", str(target)])
        passed = passed and one / two >= target
    # The cores share caches and memory, which limits what any two processes can gain.
    halves: list[Callable[[], object]]
    halves = [partial(run_study, LIU_SLOPE, FOLDER / name, strength_range(CASES // 2), 1)
              for name in ("first", "second")]
    one = wall_seconds(lambda _: halves[0](), 1)
    with ThreadPoolExecutor() as pool:
        two = wall_seconds(lambda _: wait([pool.submit(half) for half in halves]), 2)
    rows.append(["Two unrelated runs: the most that these cores give", f"{2 * one:.1f}",
                 f"{two:.1f}", f"{2 * one / two:.2f}", ""])
    table = markdown_table(["Run", "1 rank (s)", "2 ranks (s)", "Speed-up", "Target"], rows)
    print(table)
    if "--write" in sys.argv:
        update_page("clusters.md", "two ranks", table)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
