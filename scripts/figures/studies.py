"""Makes the pictures of docs/studies.md and docs/random-fields.md."""

from runner import DOCS, PARAMS, SCRATCH, screenshot
from study_runner import run_study

for name, figures, picture in (("design-chart", ["result-1", "result-2"], "study-design-chart"),
                               ("probabilistic", ["histogram-1", "samples-1-1"], "study-samples")):
    folder = SCRATCH / "figures" / name
    run_study(PARAMS / "studies" / f"{name}.prm", folder, ranks=2)
    screenshot(folder / "report.html", figures, DOCS / "images" / f"{picture}.png", (1100, 420))

folder = SCRATCH / "figures" / "random-fields"
run_study(PARAMS / "studies" / "random-fields.prm", folder, ["Study/Samples=300"], ranks=2)
screenshot(folder / "report.html", ["field-friction-lowest-1", "slip-map-1"],
           DOCS / "images" / "random-fields.png", (640, 820))
