"""The command line, the examples and the manual stay in step with the program."""

import re
import subprocess

import pytest
from harness import ARGIL, PARAMS, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def argil(*words):
    return subprocess.run([ARGIL, *words], capture_output=True, text=True)


def test_help_and_version_need_no_engine(tmp_path):
    alone = tmp_path / "argil"
    alone.write_bytes(open(ARGIL, "rb").read())
    alone.chmod(0o755)
    assert "check" in subprocess.check_output([alone, "--help"], text=True)
    assert re.fullmatch(
        r"argil \d+\.\d+\.\d+\n", subprocess.check_output([alone, "--version"], text=True)
    )


def test_wrong_command_line_is_bad_input():
    assert argil().returncode == argil("run").returncode == argil("solve", "a.prm").returncode == 2


def test_parameter_reference_is_current():
    assert (ROOT / "docs" / "parameters.md").read_text() == argil(
        "parameters"
    ).stdout, "Run: ./argil.sh parameters > docs/parameters.md"


@pytest.mark.parametrize("file", sorted(PARAMS.rglob("*.prm")), ids=lambda file: file.stem)
def test_example_is_valid_and_every_key_has_an_effect(file, tmp_path):
    outcome = run(file, tmp_path, command="check")
    assert outcome.summary["status"] == "ok"
    assert not outcome.warned("no effect")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
            ]
