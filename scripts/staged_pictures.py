"""Draws the fields of staged runs for the docs."""

from typing import Any

import matplotlib
import numpy
import runner
from matplotlib import pyplot
from matplotlib.collections import PolyCollection

matplotlib.use("Agg")
pyplot.rcParams.update({"font.size": 9, "axes.titlesize": 9})


def paint(axes: Any, patches: Any, values: Any, top: float, mirrored: bool = False) -> Any:
    for signs in [(1, 1), (-1, 1), (1, -1), (-1, -1)] if mirrored else [(1, 1)]:
        drawn = PolyCollection(patches * numpy.array(signs), array=values, cmap="magma_r",
                               clim=(0, top), edgecolors="face", linewidths=0.2)
        axes.add_collection(drawn)
    axes.autoscale(tight=True)
    axes.set(aspect="equal", xticks=[], yticks=[])
    return drawn


def save(figure: Any, name: str) -> None:
    figure.savefig(runner.DOCS / "images" / name, dpi=90)
    pyplot.close(figure)
