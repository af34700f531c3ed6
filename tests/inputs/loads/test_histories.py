import numpy as np
import pytest
from command_line import fatigue

from fatigue_cli.inputs.loads.spool import Spool

TWO_CHANNELS = "Time [s],Load [kN],2\n0,0,0\n1,5,7\n"


def largest_range(*options, stdin):
    return max(fatigue("rainflow", *options, stdin=stdin).column("range"))


@pytest.mark.parametrize(("channel", "expected"), [("load", 5), ("'Load [kN]'", 5), ("2", 7), ("3", 7)])
def test_a_name_wins_over_a_number(channel, expected):
    assert largest_range("-c", channel, stdin=TWO_CHANNELS) == expected


def test_several_channels_are_listed():
    fatigue("rainflow", stdin=TWO_CHANNELS).refused("2 'Load [kN]'", "3 '2'", "-c")
    fatigue("rainflow -c Fz", stdin=TWO_CHANNELS).refused("'Fz'", "Load [kN]")


def test_an_unnamed_first_column_is_time_only_if_it_rises():
    assert largest_range(stdin="0 0\n1 5\n20 1\n") == 5
    fatigue("rainflow", stdin="0 0\n9 5\n2 1\n").refused("several channels")
    assert set(fatigue("rainflow --all-channels", stdin="0 0\n9 5\n2 1\n").column("channel")) == {1, 2}


def test_a_first_column_that_falls_far_down_is_not_time():
    rows = [f"{row} {row % 2}" for row in range(600_000)]
    fatigue("damage -m man-ten", stdin="\n".join([*rows, "5 0"])).refused("line 600001", "-c")


def test_a_temperature_called_t_is_not_time():
    fatigue("rainflow", stdin="T [°C],load\n20,0\n21,5\n").refused("several channels")


def test_missing_samples():
    history = "0\n10\nNaN\n0\n10\n0\n"
    fatigue("rainflow", stdin=history).refused("line 3", "--skip-missing")
    result = fatigue("rainflow --skip-missing", stdin=history)
    assert (set(result.column("range")), sum(result.column("count"))) == ({10}, 2)
    assert "1 missing sample" in result.err


def test_skipped_samples_keep_their_numbers():
    row = fatigue("rainflow --skip-missing", stdin="t,x\n0,\n1,2\n2,NaN\n3,7\n").row
    assert (row["start"], row["end"]) == (1, 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", ["empty"]),
        ("stress\n", ["no rows"]),
        ("1\n2\nabc\n3\n4\n", ["line 3", "abc"]),
        ("t,x\n0,1\n1,2,3\n2,1\n", ["line 3"]),
        ("1\n2\ninf\n3\n", ["line 3", "infinite"]),
    ],
)
def test_bad_histories(text, words):
    fatigue("rainflow --skip-missing", stdin=text).refused("standard input", *words)


def test_a_stress_unit_in_the_header_is_honoured():
    assert largest_range(stdin="stress [ksi]\n0\n10") == pytest.approx(68.94757)
    assert largest_range("--stress-unit ksi", stdin="stress [MPa]\n0\n68.94757") == pytest.approx(10)
    scaled = fatigue("rainflow --scale 6.895 -q", stdin="stress [ksi]\n0\n10")
    assert "converted to MPa first" in scaled.err


@pytest.mark.parametrize("unit", ["kN", "µm/m", "V"])
def test_other_units_need_a_scale_before_they_meet_a_curve(unit):
    history = f"x [{unit}]\n0\n100\n0"
    fatigue("damage -m man-ten", stdin=history).refused("--scale")
    scaled = fatigue("damage -m man-ten --scale 2", stdin=history).row["damage"]
    assert scaled == fatigue("damage -m man-ten", stdin="0\n200\n0").row["damage"]


def test_a_gate_in_another_unit():
    assert fatigue("rainflow --gate 3000N", stdin="F [kN]\n0\n10\n8\n10\n6\n10").column("range") == [4, 10]
    fatigue("rainflow --gate 3ksi", stdin="F [kN]\n0\n10").refused("3ksi", "kN")


def test_a_spool_gives_back_more_than_it_holds_in_memory():
    spool = Spool()
    for number in range(8):
        spool.add(np.full(200_000, float(number)))
    for _ in range(2):
        assert [piece[-1] for piece in spool] == list(range(8))


def test_a_spectrum_with_no_names_is_pointed_out():
    spectrum = "100 9000\n150 900\n200 90\n"
    assert "--col count=2" in fatigue("equivalent --slope 1 --cycles 1 -q", stdin=spectrum).err
    named = fatigue("equivalent --slope 1 --cycles 1 --col range=1 --col count=2", stdin=spectrum)
    assert named.row["range"] == pytest.approx(1_053_000)


@pytest.mark.parametrize(("header", "seconds"), [("t/s", 2), ("time_min", 120), ("Zeit in h", 7200), ("run_time_s", 2)])
def test_a_unit_of_time_with_no_brackets(header, seconds):
    history = f"{header},stress\n0,0\n1,100\n2,0\n"
    assert fatigue("equivalent --slope 3 --frequency 1", stdin=history).row["count"] == seconds
