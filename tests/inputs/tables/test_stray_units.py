import pytest
from command_line import fatigue


def test_a_unit_after_every_value_is_honoured():
    assert fatigue("rainflow", stdin="0 ksi\n10 ksi\n").row["range"] == pytest.approx(68.94757)
    fatigue("damage -m man-ten", stdin="0.0 s 0 kN\n0.1 s 10 kN\n").refused("kN", "--scale")


def test_a_unit_in_a_comment_is_pointed_out():
    result = fatigue("rainflow", stdin="# units: ksi\n0\n10\n")
    assert result.row["range"] == 10
    assert "ksi above the table is not applied" in result.err


def test_a_total_under_the_samples_is_pointed_out():
    assert "line 5: the row is read as data" in fatigue("rainflow -q", stdin="time,stress\n0,0\n1,5\n2,0\n,5\n").err
