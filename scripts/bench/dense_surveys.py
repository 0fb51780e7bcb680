"""A dense, noisy survey against the plain slope, and against a mesh through all of its points.

With --write, the table goes into docs/performance.md.
"""

import sys

from runner import SCRATCH, Summary, markdown_table, median_run, update_page
from surveys import slope_under, surveyed_ground

FOLDER = SCRATCH / "surveys"
SURVEYS = [(300, 0.02), (3000, 0.005), (3000, 0.02)]
MOST_PLAIN_RUNS = 5


def solve(text: str, settings: list[str], repeats: int) -> Summary:
    (FOLDER / "case.prm").write_text(text)
    return median_run(FOLDER / "case.prm", FOLDER / "results", settings, repeats)


def factor(summary: Summary) -> str:
    return f"{summary['factor_of_safety']:.4f} ± {summary['error_estimate']:.4f}"


def main() -> int:
    FOLDER.mkdir(parents=True, exist_ok=True)
    plain = solve(slope_under([(0, 15), (15, 15), (25, 5), (35, 5)]), [], 5)["wall_time"]
    rows: list[list[object]] = []
    holds = True
    for count, noise in SURVEYS:
        text = slope_under(surveyed_ground(count, noise))
        smooth, whole = solve(text, [], 3), solve(text, ["Geometry/Smoothing=0"], 1)
        rows.append([f"{count:,}", f"{1000 * noise:g}", f"{smooth['wall_time'] / plain:.1f}",
                     factor(smooth), f"{whole['wall_time'] / plain:.0f}", factor(whole)])
        holds &= smooth["wall_time"] <= MOST_PLAIN_RUNS * plain and abs(
            smooth["factor_of_safety"] - whole["factor_of_safety"]) <= smooth["error_estimate"]
    table = markdown_table(["Points", "Noise (mm)", "Time, in plain slopes", "Factor",
                            "Time with every point", "Factor"], rows)
    print(table)
    if "--write" in sys.argv:
        update_page("performance.md", "surveys", table)
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
