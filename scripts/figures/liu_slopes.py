"""The table and the pictures of docs/liu-slopes.md."""

from matplotlib.figure import Figure
from runner import DOCS, PARAMS, SCRATCH, markdown_table, run, screenshot, update_page

# Liu, Gao and Li (2023), Table 1: their finite elements, and the upper bound of Chen et al.
TABLE_1 = {
    0.5: (4.57, 5.16),
    0.6: (4.71, 5.27),
    0.7: (4.85, 5.37),
    0.8: (5.00, 5.47),
    0.9: (5.16, 5.58),
    1.0: (5.33, 5.68),
    1.1: (5.56, None),
    1.2: (5.80, None),
    1.3: (6.05, None),
    1.4: (6.21, None),
    1.5: (6.48, None),
}
PICTURES = {0.5: "liu-deep-mechanism.png", 1.5: "liu-toe-mechanism.png"}
FOLDER = SCRATCH / "liu"


def stability_numbers() -> None:
    rows = []
    for ratio, (paper, upper_bound) in TABLE_1.items():
        summary = run(
            PARAMS / "slope" / "liu-50deg.prm",
            FOLDER,
            [f"Material clay/Strength ratios=45: {(1 + ratio) / 2:g}, 90: {ratio:g}"],
        )
        number = summary["stability_number"]
        error = number * summary["error_estimate"] / summary["factor_of_safety"]
        deep = any("base" in warning for warning in summary["warnings"])
        rows.append(
            [
                ratio,
                upper_bound or "",
                f"{paper:.2f}",
                f"{number:.3f} ± {error:.3f}",
                f"{100 * (number / paper - 1):+.1f} %",
                "deep" if deep else "toe",
            ]
        )
        if ratio in PICTURES:
            screenshot(
                FOLDER / "report.html",
                ["mechanism"],
                DOCS / "images" / PICTURES[ratio],
                (900, 380 if deep else 484),
            )
    update_page(
        "liu-slopes.md",
        "table",
        markdown_table(
            [
                "K",
                "Chen et al., upper bound",
                "Liu et al.",
                "Argil",
                "Argil against Liu et al.",
                "Mechanism",
            ],
            rows,
        ),
    )


def bedding_curve() -> None:
    angles = [11.25 * step for step in range(16)]
    factors = [
        run(
            PARAMS / "slope" / "liu-30deg-bedding.prm",
            FOLDER,
            [f"Material clay/Bedding angle={angle}"],
        )["factor_of_safety"]
        for angle in angles
    ]
    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.plot([*angles, 180], [*factors, factors[0]], "o-")
    axes.set(
        xlabel="Bedding angle (degrees, counter-clockwise from x)",
        ylabel="Factor of safety",
        xticks=range(0, 181, 45),
    )
    axes.grid(alpha=0.3)
    figure.savefig(DOCS / "images" / "liu-bedding.png", dpi=100)
    update_page(
        "liu-slopes.md",
        "bedding",
        (
            f"The factor is greatest at {angles[factors.index(max(factors))]:g}° "
            f"({max(factors):.3f}) "
            f"and least at {angles[factors.index(min(factors))]:g}° ({min(factors):.3f}): "
            f"{100 * (max(factors) / min(factors) - 1):.0f} % apart.\n"
        ),
    )


if __name__ == "__main__":
    stability_numbers()
    bedding_curve()
