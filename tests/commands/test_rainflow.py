import json

import numpy as np
import pytest
from command_line import fatigue, fatigue_process

ASTM = "\n".join("-2 1 -3 5 -1 3 -4 4 -2".split())
# File, channel, cycles, and the sum of count x range^3, as the `rainflow` package 3.3.0 counts them.
MEASURED = [
    ("sae_transmission.txt", None, 853.5, 9.024648e10),
    ("sae_suspension.txt", None, 1252.5, 4.995603e10),
    ("long_series.csv", None, 2363.5, 1.439718e11),
    ("sea.dat", "2", 1085.5, 1617.157),
    ("sea.dat", None, 1085.5, 1617.157),
    ("catman.asc", "Load CH=2", 8546.5, 1084125),
    ("mts_german.csv", "Ch 1 Kraft", 88, 2525108),
    ("labview.lvm", "F", 4941, 15450.31),
    ("campbell_toa5.dat", "BattV", 0.5, 0.0010985),
    ("openfast.out", "RootMFlp3", 98.5, 643.9377),
    ("openfast_footer.out", "Wave1Elev", 1.5, 5000),
    ("openfast_id2.outb", "RootMyc1", 841, 4.940891e12),
    ("openfast_id3.outb", "RootMFlp3", 100, 643.9005),
    ("openfast_id4.outb", "OoPDefl1", 7, 0.1600661),
    ("ncode.rsp", "FDO_54xLoc_sh", 262, 1.470286e9),
    ("wagon.tdms", "Load Cell 4040. 1", 2653, 129216),
]


@pytest.mark.parametrize(("name", "channel", "cycles", "cubes"), MEASURED)
def test_measured_histories(reference, name, channel, cycles, cubes):
    result = fatigue("rainflow", reference / "loads" / name, f"-c '{channel}'" if channel else "")
    counts, ranges = np.array(result.column("count")), np.array(result.column("range"))
    assert counts.sum() == cycles
    assert (counts * ranges**3).sum() == pytest.approx(cubes, rel=1e-6)


def test_the_example_of_the_standard_in_a_real_process():
    lines = fatigue_process("rainflow", stdin=ASTM).out.splitlines()
    assert lines[:3] == ["range,mean,count,start,end", "4,1,1,4,5", "3,-0.5,0.5,0,1"]


@pytest.mark.parametrize("history", ["3", "4\n4\n4\n4"])
def test_a_flat_history_has_no_cycles_and_no_damage(history):
    counted = fatigue("rainflow", stdin=history)
    assert (counted.code, counted.out) == (0, "range,mean,count,start,end\n")
    assert json.loads(fatigue("rainflow --format json", stdin=history).out) == []
    for load in (history, counted.out):
        row = fatigue("damage -m man-ten", stdin=load).row
        assert (row["damage"], row["life_blocks"], row["status"]) == (0, np.inf, "below-limit")


def test_scale_comes_before_offset():
    row = fatigue("rainflow --scale -2 --offset 1", stdin="3\n8").row
    assert (row["range"], row["mean"]) == (10, -10)


@pytest.mark.parametrize("gate", ["4.5", "50%"])
def test_the_gate(gate):
    assert sorted(fatigue("rainflow --gate", gate, stdin=ASTM).column("range")) == [6, 8, 8, 9]
    assert fatigue("rainflow --reversals --gate", gate, stdin=ASTM).column("value") == [-3, 5, -4, 4, -2]


def test_bins():
    rows = fatigue("rainflow --bins 7", stdin="0\n2.1\n0").rows
    assert [row["count"] for row in rows] == [0, 0, 0, 0, 0, 0, 1]
    assert fatigue("rainflow --bin-width 4", stdin=ASTM).out == "range_low,range_high,count\n0,4,2\n4,8,1.5\n8,12,0.5\n"


def test_the_matrix():
    result = fatigue("rainflow --matrix --bin-width 5", stdin="0\n10\n6\n8\n0")
    assert result.out == "range_low,range_high,count,mean_low,mean_high\n0,5,1,5,10\n5,10,1,0,5\n"


def test_the_limit_on_bins():
    fatigue("rainflow --bins 4097", stdin=ASTM).refused("4096", code=2)
    fatigue("rainflow --bin-width 1e-9", stdin=ASTM).refused("4,096")


def test_reversals_can_be_counted_again():
    reversals = fatigue("rainflow --reversals", stdin="0\n6\n6\n2\n3\n9\n0")
    assert reversals.out == "sample,value\n0,0\n1,6\n3,2\n5,9\n6,0\n"
    assert fatigue("rainflow", stdin=reversals.out).column("range") == [4, 9, 9]


def test_a_long_count_is_written_like_a_short_one(tmp_path):
    history = np.random.default_rng(3).normal(size=150_000).round(3)
    np.savetxt(path := tmp_path / "long.csv", history, "%.3f", header="load [kN]", comments="")
    rows = fatigue("rainflow", path).rows
    assert all(row["range"] == abs(history[int(row["start"])] - history[int(row["end"])]) for row in rows)
    assert {row["unit"] for row in rows} == {"kN"}
    assert max(row["range"] for row in rows) == np.ptp(history)


def test_a_late_bad_cell_marks_the_pipe_and_leaves_the_output_file(tmp_path):
    broken = "\n".join(["1.5", "-1.5"] * 900_000 + ["oops", "1.5", "2.5"] + ["1"] * 2000)
    piped = fatigue("rainflow", stdin=broken)
    assert piped.code == 1
    assert piped.out.splitlines()[-1].startswith("ERROR: standard input, line 1800001")
    fatigue("damage -m man-ten", stdin=piped.out[:2000].rpartition("\n")[0] + "\nERROR: upstream\n").refused("upstream")
    assert fatigue("rainflow --format json", stdin=broken).out.splitlines()[-1].startswith("ERROR: ")
    (target := tmp_path / "cycles.csv").write_text("earlier")
    fatigue("rainflow -o", target, stdin=broken).refused("line 1800001")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("cycles.csv", "earlier")]
