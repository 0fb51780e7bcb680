"""From a laboratory file to a material that runs."""

import pytest
from harness import PARAMS, ROOT, run, run_text

FILES = PARAMS / "calibration"
CASE = """set Application = calibration
subsection Calibration
  set Data file = tests.csv
end
"""


def calibrate(folder, data, *settings, encoding="utf-8", **options):
    (folder / "tests.csv").write_text(data, encoding=encoding)
    return run_text(CASE, folder, *settings, **options)


def test_three_strengths_give_lius_closed_form(tmp_path):
    done = run(FILES / "clay.prm", tmp_path / "first")
    assert done.summary["method"] == "closed form"
    assert done.summary["parameters"]["Undrained strength"] == 40
    assert done.summary["parameters"]["Strength ratios"] == {"45": 0.75, "90": 0.5}
    assert done.summary["warnings"] == []
    section = (done.folder / "material.prm").read_text()
    assert "Unit weight" in section
    again = run(done.folder / "parameters.prm", tmp_path / "again", ranks=2)
    assert (again.folder / "material.prm").read_text() == section


def test_the_best_criterion_is_ranked_first_and_its_section_runs(tmp_path):
    done = run(FILES / "sand.prm", tmp_path / "fit")
    ranking = done.table("ranking.csv")
    assert ranking[0]["model"] == "ti-nusc" and len(ranking) == 6
    assert done.summary["undetermined"] == ["Pressure exponent"]
    assert done.summary["parameters"]["Mean stress ratio"] == pytest.approx(1.613, rel=2e-3)
    row = done.table("residuals.csv")[12]
    test = run_text("set Application = element test\n" + (done.folder / "material.prm").read_text(),
                    tmp_path, "Material soil/Young modulus=1e5", "Material soil/Poisson ratio=0.2",
                    "Element test/Path=constant b", f"Element test/Mean stress={row['p']}",
                    f"Element test/b={row['b']}", f"Element test/Alpha={row['alpha']}")
    assert test.summary["peak_deviator_stress"] == pytest.approx(float(row["fitted_q"]), rel=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spreadsheet_reads_as_the_clean_file(encoding, tmp_path):
    data = ("Toyoura;;;\r\n\r\nP (MPa);B;ALPHA [°];Φ (°)\r\n"
            "0,2;0;0;35,0\r\n0,2;0;90;32,5\r\n")
    done = calibrate(tmp_path, data, "Calibration/Model=ti-nusc", encoding=encoding)
    assert done.summary["parameters"]["Mean stress ratio"] == pytest.approx(1.344, abs=6e-4)
    assert done.table("residuals.csv")[0]["p"] == "200"
    assert done.warned('cannot determine "Distribution coefficient"')


def test_a_fixed_key_is_kept(tmp_path):
    data = (ROOT / "tests" / "material" / "data" / "strengths.csv").read_text()
    done = calibrate(tmp_path, data, "Calibration/Soil=pietrafitta-clay",
                     "Material clay/Model=gao-zhao", "Material clay/Curvature exponent=0.68")
    assert done.summary["parameters"]["Strength number"] == pytest.approx(34.7, rel=1e-4)
    assert "Curvature exponent" in (done.folder / "material.prm").read_text()


@pytest.mark.parametrize("data, settings, words", [
    ("p,b,alpha,q\n100,1.5,0,80\n", [], "tests.csv:2"),
    ("p,b,alpha,q\n100,0,0,-80\n", [], "above 0"),
    ("p,b,alpha\n100,0,0\n", [], "phi"),
    ("b,alpha,Su\n0,0,40\n", ["Calibration/Model=sun"], "mean stress"),
    ("soil,p,b,alpha,q\na,100,0,0,80\nb,100,0,0,90\n", [], "set Soil"),
    ("p,b,alpha,q\n100,0,0,80\n", ["Calibration/Model=sun", "Calibration/Method=closed form"],
     "the closed form needs")])
def test_bad_data_are_refused(data, settings, words, tmp_path):
    assert words in calibrate(tmp_path, data, *settings, expect=2).err
