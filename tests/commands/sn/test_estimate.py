import pytest
from command_line import fatigue, fatigue_process
from pocket_calculator import check_steps


def test_the_worked_example_down_a_pipe():
    card = fatigue_process("sn estimate --su 1200 --loading axial --save -").out
    row = fatigue("sn life -m - --max 800 --min 80", stdin=card).row
    assert (round(row["equivalent_amplitude"], 3), round(row["cycles"])) == (568.421, 109_343)
    assert "an estimate, not from fatigue tests" in card
    fatigue("sn life -m - --amplitude 500 --survival 0.9", stdin=card).refused("sn.scatter")
    assert fatigue("sn life -m - --amplitude 1100", stdin=card).row["status"] == "extrapolated"


def test_steps_and_plot(tmp_path):
    options = "--su 800 --loading bending --diameter 2in --surface machined --factor 0.9 --explain --plot"
    result = fatigue("sn estimate", options, tmp_path / "curve.svg")
    assert result.out.startswith("m,lgC,limit")
    assert check_steps(result.err)[2:] == pytest.approx([result.row[key] for key in ("limit", "m", "lgC")], rel=1e-6)
    assert "diameter 50.8 mm" in (tmp_path / "curve.svg").read_text()


def test_in_ksi_the_line_passes_through_its_limit():
    row = fatigue("sn estimate --su 100 --loading bending --stress-unit ksi").row
    assert (row["limit"], 10 ** row["lgC"] / row["limit"] ** row["m"]) == pytest.approx((50, 1e6))


def test_aluminium_gets_a_warning_and_no_limit():
    result = fatigue("sn estimate --su 500 --loading axial --set family=aluminium")
    assert (result.row["limit"], "warning: the rule is for steel" in result.err) == ("", True)


def test_bad_input():
    fatigue("sn estimate --loading axial").refused("--su")
    fatigue("sn estimate --su 800 --loading axial --diameter 300").refused("250 mm", "--factor")
    assert fatigue("sn estimate --su 800").code == 2
