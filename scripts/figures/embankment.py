"""The section of docs/slopes.md."""

from runner import DOCS, PARAMS, SCRATCH, run, screenshot

if __name__ == "__main__":
    run(PARAMS / "slope" / "road-embankment.prm", SCRATCH / "embankment")
    screenshot(SCRATCH / "embankment" / "report.html", ["section"],
               DOCS / "images" / "road-embankment.png", (900, 440))
