"""Bad input, and files as people save them, through the whole program."""

import pytest

from harness import run, run_text

CASE = """set Application = slope
subsection Geometry
  set Type = regions
  subsection Region clay
    set Polygon = 0, 0; 30, 0; 30, 5; 0, 5
  end
  subsection Region fill
    set Polygon = 0, 5; 20, 5; 10, 12.5; 0, 12.5
  end
end
subsection Material clay
  set Model = mohr-coulomb
  set Unit weight = 18
  set Cohesion = 40
  set Friction angle = 0
end
subsection Material fill
  set Model = mohr-coulomb
  set Unit weight = 20
  set Cohesion = 12.5
  set Friction angle = 25
end
"""
AREA = 30 * 5 + 15 * 7.5
QUICK = "Strength reduction/Tolerance=0.05"

# What is replaced, by what, the line of the fault, and words of the remedy.
FAULTS = {
    "unknown key": ("Cohesion = 40", "Cohesoin = 40", 14, 'Did you mean "Cohesion"?'),
    "repeated key": ("Friction angle = 0", "cohesion = 30", 15, "Delete one"),
    "out of range": ("angle = 25", "angle = 95", 21, "Give a value that is"),
    "wrong unit": ("Cohesion = 40", "Cohesion = 40 mm", 14, "one of: kPa"),
    "ambiguous comma": ("Cohesion = 40", "Cohesion = 1,250", 14, "Write 1.250 or 1250"),
    "missing material": ("Material fill", "Material sand", 7, 'Add "subsection Material fill"'),
    "crossing": ("10, 12.5; 0, 12.5", "0, 12.5; 10, 12.5", 8, "in their order"),
    "overlapping": ("0, 5; 20, 5", "0, 4; 20, 4", 8, "may only share edges"),
}


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.mark.parametrize("fault, ranks", [
    *((fault, 1) for fault in FAULTS),
    ("unknown key", 2), ("missing material", 3), ("crossing", 2)])
def test_a_fault_is_told_once_with_its_line_and_remedy(tmp_path, fault, ranks):
    good, bad, line, remedy = FAULTS[fault]
    outcome = run_text(CASE.replace(good, bad), tmp_path, ranks=ranks, expect=2)
    said = outcome.out + outcome.err
    assert said.count(f"case.prm:{line}: ") == 1
    assert said.count(remedy) == 1
    assert not outcome.folder.exists()


def test_results_run_again_and_outlive_a_refused_run(tmp_path):
    first = run_text(CASE.replace("= 40", "= 0,04 MPa"), tmp_path / "my site", QUICK)
    earlier = contents(first.folder)
    for fault in ("unknown key", "missing material"):
        run_text(CASE.replace(*FAULTS[fault][:2]), tmp_path / "my site", expect=2)
        assert contents(first.folder) == earlier

    again = run(first.folder / "parameters.prm", tmp_path / "again")
    understood = earlier[first.folder / "parameters.prm"]
    assert (again.folder / "parameters.prm").read_bytes() == understood
    assert again.summary["factor_of_safety"] == pytest.approx(
        first.summary["factor_of_safety"], rel=1e-9)


def test_a_file_from_windows_reads_as_the_clean_one(tmp_path):
    named = CASE.replace("fill", "насыпь")
    clean = run_text(named, tmp_path, command="check")
    typed = named.replace("12.5", "12,5").replace(" = ", "\t=\u00a0").replace("set C", "SET c")
    file = tmp_path / "Übung 1.prm"
    file.write_bytes(typed.strip().replace("\n", "\r\n").encode("utf-16"))
    saved = run(file, tmp_path / "saved", command="check")
    assert saved.summary["mesh"]["area"] == pytest.approx(AREA)
    assert (saved.folder / "parameters.prm").read_text() == (
        clean.folder / "parameters.prm").read_text()


def test_an_angle_in_radians_gets_a_warning(tmp_path):
    outcome = run_text(CASE.replace("angle = 25", "angle = 0.52"), tmp_path, command="check")
    assert outcome.warned("case.prm:21: Friction angle = 0.52")


def test_bare_coordinates_beside_us_units_are_warned_of(tmp_path):
    done = run_text(CASE, tmp_path, "Material clay/Cohesion=0.4 tsf", command="check")
    assert done.warned("case.prm:5: Polygon") and done.warned("metres")


@pytest.mark.parametrize("weight, warns", [(19000, True), (19, False)])
def test_the_weight_of_water_is_doubted_in_a_file_in_newtons(weight, warns, tmp_path):
    done = run_text(CASE, tmp_path, f"Material clay/Unit weight={weight}",
                    f"Material fill/Unit weight={weight}", "Water/Table=0, 4; 30, 4",
                    command="check")
    assert done.warned("Water/Unit weight: its default is 9.81") == warns
