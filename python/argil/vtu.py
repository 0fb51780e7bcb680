"""Reads the arrays of the VTU files that Argil writes."""

import base64
import xml.etree.ElementTree as ElementTree
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# Each array is one packed block, after a header of this many letters.
HEADER = 44
# Plane strain leaves the rest of VTK's three and six components zero.
KEPT_COMPONENTS = {3: 2, 6: 4}


def _array(entry: ElementTree.Element) -> Array:
    packed = (entry.text or "")[HEADER:]
    values = np.frombuffer(zlib.decompress(base64.b64decode(packed)) if packed else b"",
                           entry.attrib["type"].lower())
    width = int(entry.get("NumberOfComponents", "1"))
    return values if width == 1 else values.reshape(-1, width)[:, :KEPT_COMPONENTS[width]]


def fields_of(pieces: list[bytes]) -> dict[str, Array]:
    parts: dict[str, list[Array]] = {}
    points = 0
    for text in pieces:
        piece = next(ElementTree.fromstring(text).iter("Piece"))
        arrays = {entry.get("Name", "points"): _array(entry) for entry in piece.iter("DataArray")}
        ends, corners = arrays.pop("offsets"), arrays.pop("connectivity")
        del arrays["types"]
        arrays["cells"] = points + corners.reshape(-1, ends[0] if len(ends) else 4)[:, :4]
        points += len(arrays["points"])
        for name, values in arrays.items():
            parts.setdefault(name, []).append(values)
    fields = {name: np.concatenate(values) for name, values in parts.items()}
    if fields:
        corners = fields["points"][fields["cells"]]
        fields["centres"] = corners.mean(axis=1)
        first, second = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
        fields["areas"] = abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    return fields
