"""What a run gives."""

import csv
import html
import io
import json
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .vtu import Array

# A notebook shows the first of these figures that the report has.
FIGURES = ("mechanism", "movement", "flow-net", "slip-map-1", "plastic_strain", "section")


class Result:
    """The results of one run. They are the same on every rank."""

    def __init__(self, files: dict[str, bytes], pieces: list[bytes]) -> None:
        self._files = files
        self._pieces = pieces
        #: What summary.json holds.
        self.summary: dict[str, Any] = json.loads(files["summary.json"])

    @cached_property
    def fields(self) -> "dict[str, Array]":
        """The VTK fields of the finest mesh or the last state, with `points`, `cells`, `centres`
        and `areas`. Empty for a run that has no mesh."""
        from .vtu import fields_of
        return fields_of(self._pieces)

    @cached_property
    def tables(self) -> "dict[str, dict[str, Array]]":
        """Each CSV file by its stem, as columns. An empty cell among numbers is NaN."""
        import numpy as np

        def column(cells: list[str]) -> "Array":
            try:
                return np.array([float(cell or "nan") for cell in cells])
            except ValueError:
                return np.array(cells)

        tables = {}
        for name, text in self._files.items():
            if name.endswith(".csv"):
                header, *rows = csv.reader(io.StringIO(text.decode(errors="replace")))
                tables[name.removesuffix(".csv")] = {
                    title: column([row[index] for row in rows])
                    for index, title in enumerate(header)}
        return tables

    @property
    def report(self) -> str:
        """The whole of report.html."""
        return self._files["report.html"].decode(errors="replace")

    def _headlines(self) -> list[str]:
        return re.findall(r'<p class="headline">(.*?)</p>', self.report)

    def __repr__(self) -> str:
        return f"<argil.Result: {html.unescape('; '.join(self._headlines()))}>"

    def _repr_html_(self) -> str:
        figures = dict(re.findall(r'<figure id="([^"]*)">(.*?)</figure>', self.report, re.DOTALL))
        shown = [f'<figure style="max-width: 900px; background: white">{figures[name]}</figure>'
                 for name in FIGURES if name in figures]
        return "".join([*(f"<p><b>{line}</b></p>" for line in self._headlines()),
                        *(f"<p>Warning: {html.escape(text)}</p>"
                          for text in self.summary["warnings"]), *shown[:1]])
