"""Staged runs that are stopped and resumed."""

import shutil
import signal
import subprocess
import time

import pytest
from harness import ARGIL, PARAMS, run

BIAXIAL = PARAMS / "staged" / "biaxial.prm"
SETTINGS = ["Geometry/Cells=6, 12", "Material clay/Internal length=10 mm",
            "Stage compress/Steps=20", "Stage back/Boundary top/Displacement y=1 mm",
            "Stage back/Steps=4"]
EVERY_STEP = "Checkpoint/Interval=0"


def assert_same(resumed, unbroken, file="boundaries.csv"):
    assert "Resuming" in resumed.out
    for found, expected in zip(resumed.table(file), unbroken.table(file), strict=True):
        for key, text in expected.items():
            assert found[key] == text or float(found[key]) == pytest.approx(float(text), abs=1e-3)
    assert (resumed.folder / "solution.pvd").read_text().count("DataSet") == (
        unbroken.folder / "solution.pvd").read_text().count("DataSet")


def start(folder, *settings):
    words = [ARGIL, "run", str(BIAXIAL), "--output", str(folder)]
    for setting in settings:
        words += ["--set", setting]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_for(file, process):
    while not file.exists():
        assert process.poll() is None
        time.sleep(0.002)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """Its folder holds the checkpoints of the last steps but one."""
    return run(BIAXIAL, tmp_path_factory.mktemp("whole"), *SETTINGS, EVERY_STEP, ranks=2)


@pytest.mark.parametrize("ranks", [1, 3])
def test_resumes_on_another_number_of_ranks(ranks, unbroken, tmp_path):
    shutil.copytree(unbroken.folder, tmp_path, dirs_exist_ok=True)
    assert_same(run(BIAXIAL, tmp_path, *SETTINGS, ranks=ranks, flags=["--resume"]), unbroken)


def test_a_damaged_checkpoint_gives_way_to_the_other(unbroken, tmp_path):
    told = set()
    for name, damage in (("a", lambda data: data[:-100]), ("b", lambda data: data[:-1] + b"\x01")):
        shutil.copytree(unbroken.folder, tmp_path, dirs_exist_ok=True)
        file = tmp_path / f"checkpoint-{name}.bin"
        file.write_bytes(damage(file.read_bytes()))
        resumed = run(BIAXIAL, tmp_path, *SETTINGS, flags=["--resume"])
        assert resumed.warned("damaged")
        assert_same(resumed, unbroken)
        told |= {line for line in resumed.out.splitlines() if "Resuming" in line}
    assert len(told) == 2


def test_refuses_changed_input_and_harms_nothing(unbroken, tmp_path):
    shutil.copytree(unbroken.folder, tmp_path, dirs_exist_ok=True)
    before = {file: file.read_bytes() for file in tmp_path.glob("*.*")}
    outcome = run(BIAXIAL, tmp_path, *SETTINGS, "Material clay/Undrained strength=99",
                  flags=["--resume"], expect=2)
    assert "has changed" in outcome.err
    assert {file: file.read_bytes() for file in before} == before


def test_signals_save_the_run(tmp_path):
    settings = [*SETTINGS, "Stage compress/Steps=600"]
    process = start(tmp_path / "a", *settings)
    wait_for(tmp_path / "a" / "solution.pvd", process)
    process.send_signal(signal.SIGUSR1)
    wait_for(tmp_path / "a" / "checkpoint-a.bin", process)
    process.send_signal(signal.SIGTERM)
    assert "--resume" in process.communicate()[1] and process.returncode == 1
    assert (tmp_path / "a" / "checkpoint-b.bin").exists()
    assert_same(run(BIAXIAL, tmp_path / "a", *settings, flags=["--resume"]),
                run(BIAXIAL, tmp_path / "b", *settings))


def test_resumes_a_cylinder_and_a_strength_reduction(tmp_path):
    for file, settings, table in (
            (PARAMS / "hollow-cylinder" / "boom-clay.prm",
             ["Geometry/Cells=6, 4", "Excavation/Strain=large", "Excavation/Output times=3000"],
             "convergence.csv"),
            (PARAMS / "staged" / "prandtl-footing.prm", ["Discretization/Degree=2"], "steps.csv")):
        whole = run(file, tmp_path / "a", *settings, EVERY_STEP)
        shutil.copytree(whole.folder, tmp_path / "b", dirs_exist_ok=True)
        resumed = run(file, tmp_path / "b", *settings, flags=["--resume"])
        assert "Resuming" in resumed.out and len(resumed.table(table)) == len(whole.table(table))
        for key in ("external_work", "movement", "outflow"):
            assert resumed.summary["stages"][-1][key] == pytest.approx(
                whole.summary["stages"][-1][key], rel=2e-2 if table == "steps.csv" else 1e-4)
