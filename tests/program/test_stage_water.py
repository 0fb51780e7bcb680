"""What a file must say of the water in its stages."""

import pytest
from harness import run_text
from test_stage_faults import DIG, PIT, WAIT

RISE = "Stage rise/Water/Table=0, 7"


def check(folder, *settings, expect=0):
    return run_text(PIT, folder, *settings, command="check", expect=expect)


@pytest.mark.parametrize("settings", [
    ["Water/Table=0, 6", DIG],
    ["Boundary top/Head=9", DIG],
    ["Water/Table=0, 2", DIG, RISE],
    ["Water/Table=0, 6", DIG, "Stage pump/Flooded=false"]])
def test_a_pit_below_the_water_must_say_whether_it_floods(tmp_path, settings):
    assert "Flooded" in check(tmp_path, *settings, expect=2).err


@pytest.mark.parametrize("settings", [
    ["Water/Table=0, 5", DIG],
    ["Water/Table=0, 2", DIG, RISE, "Stage rise/Flooded=true"],
    ["Water/Table=0, 2", DIG, "Stage dig/Flooded=true", RISE],
    ["Boundary bottom/Head=6", DIG]])
def test_a_pit_that_leaves_no_doubt_is_accepted(tmp_path, settings):
    assert check(tmp_path, *settings).codes == []


def test_a_flooded_pit_in_seepage_needs_a_head(tmp_path):
    outcome = check(tmp_path, "Boundary bottom/Head=6", DIG, "Stage dig/Flooded=true")
    assert outcome.codes == ["no-effect"]


def test_consolidation_needs_a_drain_or_a_word_that_it_has_none(tmp_path):
    sealed = "Stage first/Duration=1 year"
    assert "Pore pressure" in check(tmp_path, sealed, expect=2).err
    assert check(tmp_path, sealed, "Water/Sealed=true").codes == []
    assert check(tmp_path, sealed, "Stage first/Boundary top/Sealed=true").codes == []
    assert check(tmp_path, sealed, *WAIT).codes == ["sealed"]


def test_heads_must_reach_the_ground_in_some_stage(tmp_path):
    low = ["Boundary top/Head=3", "Stage rest/Steps=1"]
    assert "Head" in check(tmp_path, *low, expect=2).err
    assert check(tmp_path, *low, "Stage rest/Boundary top/Head=9").codes == []


def test_a_region_may_change_its_material_before_it_is_placed(tmp_path):
    change = [DIG, "Stage swap/Region cover/Material=clay"]
    assert check(tmp_path, *change).codes == ["absent-ground"]
    assert check(tmp_path, *change, "Stage fill/Place=cover").codes == []
