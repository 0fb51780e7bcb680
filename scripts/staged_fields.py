"""Reads the fields of staged runs."""

import xml.etree.ElementTree as ElementTree
from typing import Any

from staged_runs import Result
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader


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
