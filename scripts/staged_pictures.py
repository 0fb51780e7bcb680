"""Draws the fields of staged runs for the docs."""

import xml.etree.ElementTree as ElementTree
from typing import Any

import matplotlib
import numpy
import runner
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from staged_runs import Result
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

matplotlib.use("Agg")
pyplot.rcParams.update({"font.size": 9, "axes.titlesize": 9})


def field(result: Result, name: str, time: float) -> tuple[Any, Any]:
    """The corners of the patches in mm, and their values, in the frame nearest to a time."""
    frames = ElementTree.parse(result.folder / "solution.pvd").iter("DataSet")
    nearest = min(frames, key=lambda frame: abs(float(frame.attrib["timestep"]) - time))
    reader = vtkXMLPUnstructuredGridReader()
    reader.SetFileName(str(result.folder / nearest.attrib["file"]))
    reader.Update()
    grid = reader.GetOutput()
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    corners = corners.reshape(grid.GetNumberOfCells(), -1)[:, :4]
    return (1e3 * vtk_to_numpy(grid.GetPoints().GetData())[corners, :2],
            vtk_to_numpy(grid.GetCellData().GetArray(name)))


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
