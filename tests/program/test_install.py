"""The installed program, its examples, and a plug-in that is built against it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ARGIL, ROOT


def call(*words, folder, expect=0):
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=500)
    assert done.returncode == expect, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """It is moved after the install, since nothing may depend on its place."""
    folder = tmp_path_factory.mktemp("install")
    call("cmake", "--install", Path(ARGIL).parent, "--prefix", folder / "first", folder=folder)
    return (folder / "first").rename(folder / "moved here")


def test_it_loads_nothing_from_the_checkout(prefix):
    for library in (prefix / "lib" / "argil").iterdir():
        assert str(Path(ARGIL).parent) not in call("ldd", library, folder=prefix)
    needs = call("ldd", prefix / "lib/argil/libargil_umat.so", folder=prefix)
    assert "libargil_material" in needs and "mpi" not in needs and "deal" not in needs


def test_the_python_module_solves_a_slope(prefix, tmp_path):
    code = ("import sys; sys.path.insert(0, sys.argv[1]); import argil; "
            "print(argil.run(sys.argv[2]).summary['factor_of_safety'])")
    printed = call(sys.executable, "-B", "-c", code, prefix / "lib/python3/dist-packages",
                   prefix / "share/argil/examples/slope/dawson.prm", folder=tmp_path)
    assert float(printed) == pytest.approx(1, abs=0.01)
    assert (prefix / "lib/python3/dist-packages/argil/py.typed").exists()
    assert (prefix / "share/doc/argil/notices/libjs-chart.js.txt").exists()


def test_it_lists_the_examples_of_the_checkout(prefix):
    listing = call(prefix / "bin/argil", "example", folder=prefix)
    assert listing == call(ARGIL, "example", folder=prefix)
    for file in ROOT.glob("params/*/*.prm"):
        assert f"{file.parent.name}/{file.stem} " in listing


@pytest.mark.parametrize("name", ["clay", "studies/yield-acceleration", "layered-slope.prm"])
def test_an_example_comes_with_its_files(prefix, tmp_path, name):
    call(prefix / "bin/argil", "example", name, "new", folder=tmp_path)
    call(prefix / "bin/argil", "check", f"new/{Path(name).stem}.prm", folder=tmp_path)


def test_an_edited_copy_is_kept(tmp_path):
    (tmp_path / "dawson.prm").write_text("mine")
    assert "differs" in call(ARGIL, "example", "dawson", folder=tmp_path, expect=2)
    assert (tmp_path / "dawson.prm").read_text() == "mine"
    assert "slope/liu-50deg" in call(ARGIL, "example", "liu", folder=tmp_path, expect=2)


def test_the_plug_in_builds_outside_the_tree(prefix, tmp_path):
    call(prefix / "bin/argil", "example", "plug-in", folder=tmp_path)
    folder = tmp_path / "plug-in"
    call("cmake", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}", folder=folder)
    call("cmake", "--build", "build", folder=folder)
    call(prefix / "bin/argil", "run", "element-test.prm", folder=folder)
    summary = json.loads((folder / "output/element-test/summary.json").read_text())
    assert summary["peak_shear_stress"] == pytest.approx(24)
