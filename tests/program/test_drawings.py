"""Sections from DXF files, which another library writes."""

import math

import ezdxf
import pytest
from harness import run_text

FILL = [(0, 4), (16, 4), (8, 10), (0, 10)]
CLAY = [(0, 0), (28, 0), (28, 4), (0, 4)]
SOILS = """
set Application = slope
subsection Strength reduction
  set Tolerance = 0.02
end
""" + "".join(f"""
subsection Material {name}
  set Model = mohr-coulomb
  set Unit weight = 19
  set Cohesion = {cohesion}
  set Friction angle = 24
  set Flow = associated
end""" for name, cohesion in (("fill", 8), ("clay", 14)))
DRAWN = SOILS + "\nsubsection Geometry\nset Type = drawing\nset File = section.dxf\nend\n"


def drawing(scale=1, unit=6, version="R2010", fill=FILL):
    document = ezdxf.new(version)
    if version != "R12":
        document.header["$INSUNITS"] = unit
    for layer, corners in (("FILL", fill), ("Clay", CLAY)):
        if corners:
            add = getattr(document.modelspace(),
                          "add_polyline2d" if version == "R12" else "add_lwpolyline")
            add([(scale * x, scale * y) for x, y in corners], close=True,
                dxfattribs={"layer": layer})
    return document


def solve(document, folder, *settings, command="check", **options):
    folder.mkdir(exist_ok=True)
    document.saveas(folder / "section.dxf")
    return run_text(DRAWN, folder, *settings, command=command, **options)


def noted(outcome, words):
    return any(words in note for note in outcome.summary["notes"])


@pytest.mark.parametrize("scale, unit, version", [
    (1000, 4, "R2018"), (1 / 0.3048, 2, "R2000"), (1, 0, "R12")])
def test_units_and_versions(tmp_path, scale, unit, version):
    outcome = solve(drawing(scale, unit, version), tmp_path)
    assert outcome.summary["mesh"]["area"] == pytest.approx(184)
    assert outcome.summary["warnings"] == []


def test_a_header_with_the_wrong_unit_gets_a_warning_and_can_be_overruled(tmp_path):
    assert solve(drawing(unit=4), tmp_path).warned("0.028 m across")
    mended = solve(drawing(unit=4), tmp_path, "Geometry/Length unit=1 m")
    assert mended.summary["mesh"]["area"] == pytest.approx(184) and not mended.summary["warnings"]


def test_water_and_members_give_what_their_coordinates_do(tmp_path):
    document = drawing(1000, 4)
    space = document.modelspace()
    for ends in ([(0, 7000), (9000, 6000)], [(28000, 4000), (16000, 4000), (9000, 6000)],
                 [(3000, 6700), (2800, 7000), (3200, 7000), (3000, 6700)]):
        space.add_lwpolyline(ends, dxfattribs={"layer": "GWL"})
    document.blocks.new("nail").add_line((0, 0), (-7000, -1000))
    for head in ((12000, 7000), (10000, 8500)):
        space.add_blockref("nail", head, dxfattribs={"layer": "NAILS"})
    space.add_text("Section A", dxfattribs={"layer": "NOTES"})
    space.add_linear_dim((0, -2000), (0, 0), (28000, 0), dxfattribs={"layer": "DIMS"}).render()
    nails = [f"Reinforcement nails/{key}" for key in ("Tensile strength=60", "Bond strength=12")]
    drawn = solve(document, tmp_path, *nails, "Reinforcement nails/Layer=nails", "Water/Layer=GWL",
                  command="run")
    typed = run_text(
        SOILS, tmp_path / "typed", *nails, "Geometry/Type=regions",
        *(f"Geometry/Region {name}/Polygon=" + "; ".join(f"{x}, {y}" for x, y in corners)
          for name, corners in (("clay", CLAY), ("fill", FILL))),
        "Water/Table=0, 7; 9, 6; 16, 4; 28, 4",
        *(f"Reinforcement nails/{key}" for key in (
            "From=12, 7", "To=5, 6", "Count=2", "Offset=-2, 1.5")))
    assert drawn.summary["factor_of_safety"] == pytest.approx(typed.summary["factor_of_safety"],
                                                              rel=2e-3)
    assert [member["name"] for member in drawn.summary["members"]] == ["nails 1", "nails 2"]
    assert noted(drawn, "1 TEXT on layer NOTES") and noted(drawn, "1 DIMENSION on layer DIMS")


@pytest.mark.parametrize("fill", [
    [(0, 4.015), (16, 4.01), (8, 10), (0, 10)], [(0.01, 3.99), (16, 4.012), (8, 10), (0, 10)]],
    ids=["gap", "gap and overlap"])
def test_small_gaps_are_closed_with_a_note(tmp_path, fill):
    outcome = solve(drawing(fill=fill), tmp_path)
    assert outcome.summary["mesh"]["area"] == pytest.approx(184, abs=0.2)
    assert noted(outcome, "gaps and overlaps") and not outcome.summary["warnings"]


def test_a_wide_gap_is_refused_at_its_line(tmp_path):
    outcome = solve(drawing(fill=[(0, 4.2), (16, 4.2), (8, 10), (0, 10)]), tmp_path, expect=2)
    assert "section.dxf:" in outcome.err and "gap of 0.2" in outcome.err


def test_regions_that_share_part_of_an_arc(tmp_path):
    document = ezdxf.new(units=6)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, 0), (20, 0, 0), (20, 10, 0), (16, 10, -1), (4, 10, 0), (0, 10, 0)],
                         format="xyb", close=True, dxfattribs={"layer": "clay"})
    cut = (10 + 6 * math.cos(4.4), 10 + 6 * math.sin(4.4))
    space.add_arc((10, 10), 6, 180, math.degrees(4.4), dxfattribs={"layer": "fill"})
    space.add_line(cut, (10, 10), dxfattribs={"layer": "fill"})
    space.add_line((4, 10), (10, 10), dxfattribs={"layer": "fill"})
    outcome = solve(document, tmp_path)
    assert outcome.summary["mesh"]["area"] == pytest.approx(200 - 18 * (2 * math.pi - 4.4),
                                                            rel=1e-3)


def test_what_could_be_soil_is_never_left_out_in_silence(tmp_path):
    document = drawing()
    space = document.modelspace()
    space.add_lwpolyline([(0, 10), (8, 10), (0, 12)], close=True, dxfattribs={"layer": "topsoil"})
    space.add_spline([(16, 4), (18, 5), (20, 4)], dxfattribs={"layer": "FILL"})
    space.add_lwpolyline([(22, 4), (24, 5), (26, 4)], dxfattribs={"layer": "FILL"})
    outcome = solve(document, tmp_path)
    assert all(map(outcome.warned, ("layer topsoil has a closed line", "1 SPLINE", "is open from")))
    assert not solve(document, tmp_path, "Geometry/Ignored layers=Topsoil").warned("topsoil")
    mapped = solve(document, tmp_path, "Geometry/Layer topsoil/Material=fill")
    assert mapped.summary["mesh"]["area"] == pytest.approx(192)


def test_rubbish_in_the_unused_flags_of_a_polyline_is_passed_over(tmp_path):
    document = drawing()
    for line in document.modelspace():
        line.dxf.flags = 27265 + 16
    assert solve(document, tmp_path).summary["mesh"]["area"] == pytest.approx(184)


def test_files_that_are_no_ascii_dxf(tmp_path):
    drawing().saveas(tmp_path / "section.dxf", fmt="bin")
    assert "Save it as ASCII DXF" in run_text(DRAWN, tmp_path, expect=2).err
    assert "Those with lines are: Clay, FILL" in solve(drawing(), tmp_path, "Water/Layer=water",
                                                       expect=2).err
