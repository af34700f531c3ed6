import json

import numpy as np
import pytest
from command_line import SAMPLES, fatigue, fatigue_process
from pocket_calculator import check_steps

HISTORY = SAMPLES / "history.csv"
LINE = "--set sn.stress=range --set sn.m=3 --set sn.S=100 --set sn.N=2e6"
PLAIN = f"{LINE} --mean-stress none"
THREE_CYCLES = "100\n-100\n" * 3 + "100\n"


def damage(*parts, stdin=""):
    return fatigue("damage", *parts, stdin=stdin).row["damage"]


def test_the_main_job_in_real_processes(reference):
    history = reference / "loads" / "sae_transmission.txt"
    direct = fatigue_process("damage", history, "-m man-ten --scale 0.4")
    piped = fatigue_process("damage -m man-ten", stdin=fatigue_process("rainflow", history, "--scale 0.4").out)
    assert direct.row["damage"] == pytest.approx(2.77134e-4, abs=5e-10)
    assert piped.row["damage"] == pytest.approx(direct.row["damage"], rel=1e-13)
    assert damage(history, "-m man-ten --scale 0.4 --mean-stress none") == pytest.approx(3.80109e-5, abs=5e-11)


def test_the_columns():
    result = fatigue("damage", PLAIN, "--damage-limit 0.3", stdin=THREE_CYCLES)
    assert result.out.startswith("file,channel,count,damage,life_blocks,life_cycles,status,")
    assert list(result.row.values())[2:7] == pytest.approx([3, 1.2e-5, 25_000, 75_000, "ok"])


@pytest.mark.parametrize(
    "counting", ["", "--residue repeat", "--gate 10% --scale -1.2 --offset 30", "--stress-unit psi"]
)
def test_counting_first_changes_nothing(counting):
    cycles = fatigue("rainflow", HISTORY, counting).out
    assert damage("-m man-ten", stdin=cycles) == pytest.approx(damage(HISTORY, "-m man-ten", counting), rel=1e-12)


@pytest.mark.parametrize(
    "table",
    [
        "range,count\n200,3",
        "Sa;cycles\n100;3",
        "max,min,n\n100,-100,3",
        "Smax [MPa],R,count\n100,-1,3",
        "amplitude [kPa],mean [MPa],count\n100000,0,3",
        "range,count,unit\n0.2,3,GPa",
        "range,count\n200,1\n200,2\n,\n,\n",
        "range,count\n200,1\n200,1\n200,1\n\nend of table\nEND\n",
        "range,reversals\n200,6",
        "range,count,Nf\n200,3,250000",
        "range_low,range_high,count\n0,100,0\n100,200,3",
    ],
)
def test_tables_of_cycles(table):
    result = fatigue("damage", PLAIN, stdin=table)
    assert result.row["damage"] == pytest.approx(1.2e-5)
    assert "table of cycles" in result.err


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("stress,count\n200,3", ["range or an amplitude", "--col range=1"]),
        ("range,count\n200,3\n100,-1", ["line 3", "at least 0"]),
        ("range,count\n200,3\n-100,1", ["line 3", "negative"]),
        ("range,count\n200,3\n,1\n50,2", ["line 3"]),
        (",count\n,200\n,3000", ["no range"]),
        ("max,count\n200,3", ["alone"]),
        ("amplitude,Nf\n200,3", ["is a life"]),
        ("range [kN],count\n200,3", ["kN", "--scale"]),
        ("range_low,range_high,count\n0,200,3", ["--mean-stress none"]),
    ],
)
def test_tables_that_would_mislead(table, words):
    fatigue("damage -m man-ten", stdin=table).refused(*words)


def test_bins_err_on_the_safe_side():
    binned = fatigue("rainflow", HISTORY, "--matrix --bins 200").out
    assert 1 < damage("-m man-ten", stdin=binned) / damage(HISTORY, "-m man-ten") < 1.1


def test_eurocode_small_cycles_count_only_beside_large_ones():
    assert damage("-m en1993-2005:71", stdin="range,count\n40,1000") == 0
    both = damage("-m en1993-2005:71", stdin="range,count\n100,1\n40,1000\n28,1e9")
    assert both == pytest.approx(1 / 715_822 + 1000 / 19_130_593, rel=1e-6)


def test_ignored_small_cycles_get_a_note():
    result = fatigue("damage", PLAIN, "--set sn.knee=2e6", stdin="range,count\n200,3\n50,1000")
    assert result.row["damage"] == pytest.approx(1.2e-5)
    assert "1,000 of 1,003 cycles" in result.err
    haibach = damage(PLAIN, "--set sn.knee=2e6 --miner haibach", stdin="range,count\n200,3\n50,1000")
    assert haibach == pytest.approx(1.2e-5 + 1000 / (2e6 * 2**5))


def test_a_residue_that_matters_gets_a_warning():
    assert "5.55% more damage" in fatigue("damage", PLAIN, stdin="0\n100\n-100\n60\n-20\n100").err
    assert "--residue repeat gives" not in fatigue("damage", PLAIN, stdin=THREE_CYCLES).err


def test_the_model_is_asked_for_when_nothing_suggests_one():
    fatigue("damage", LINE, stdin=THREE_CYCLES).refused("--mean-stress")


def test_survival():
    assert damage(PLAIN, "--set sn.scatter=0.2 --survival 90%", stdin=THREE_CYCLES) == pytest.approx(
        1.2e-5 / 0.5542, 1e-4
    )
    fatigue("damage", PLAIN, "--survival 0.9", stdin=THREE_CYCLES).refused("sn.scatter")
    fatigue("damage -m iiw-2016:90 --survival 0.9", stdin=THREE_CYCLES).refused("design curve")
    fatigue("damage", PLAIN, "--survival 90", stdin=THREE_CYCLES).refused("90%", code=2)


def test_a_static_failure():
    result = fatigue("damage -m man-ten --check --format json", stdin="0\n-600\n0")
    (row,) = json.loads(result.out)
    assert (result.code, row["damage"], row["life_blocks"], row["status"]) == (3, "inf", 0, "static-failure")


@pytest.mark.parametrize(("limit", "code"), [("1.3e-5", 0), ("1.2e-5", 3)])
def test_check(limit, code):
    assert fatigue("damage", PLAIN, "--check --damage-limit", limit, stdin=THREE_CYCLES).code == code


def test_the_cycles_add_up_to_the_total():
    rows = fatigue("damage", HISTORY, "-m en1993-2005:71 --per-cycle").rows
    assert sum(row["damage"] for row in rows) == pytest.approx(damage(HISTORY, "-m en1993-2005:71"))
    assert {row["status"] for row in rows} == {"ok", "below-limit"}


def test_hours_of_life():
    row = fatigue("damage", PLAIN, stdin="time [min],stress\n10,100\n25,-100\n40,100").row
    assert row["life_hours"] == pytest.approx(250_000 / 2)
    backwards = fatigue("damage", PLAIN, stdin="time,stress\n10,100\n5,-100\n40,100")
    assert "life_hours" not in backwards.row
    assert "line 3" in backwards.err


def test_the_target_life_is_met():
    factor = fatigue("damage", HISTORY, "-m man-ten --target-life 5000").row["scale_factor"]
    assert fatigue("damage", HISTORY, f"-m man-ten --scale {factor!r}").row["life_blocks"] == pytest.approx(5000)


def test_relative_miner(tmp_path):
    (reference := tmp_path / "tested.csv").write_text("range,count\n400,3")
    options = PLAIN, "--reference", reference, "--reference-life 1000"
    assert fatigue("damage", *options, stdin=THREE_CYCLES).row["life_blocks"] == pytest.approx(8000)
    with_margin = fatigue("damage", *options, "--partial-factor 2", stdin=THREE_CYCLES)
    assert with_margin.row["life_blocks"] == pytest.approx(1000)
    fatigue("damage", PLAIN, "--reference", reference, stdin=THREE_CYCLES).refused("--reference-life", code=2)


@pytest.fixture
def schedule(tmp_path):
    (tmp_path / "loads").mkdir()
    (tmp_path / "loads" / "a.csv").write_text("time [s],stress\n0,100\n1,-100\n2,100\n")
    (tmp_path / "duty.csv").write_text("history,scale,repeats\nloads/a.csv,1,8\nloads\\a.csv,2,3\n")
    return tmp_path / "duty.csv"


def test_a_schedule(schedule):
    result = fatigue("damage --schedule", schedule, PLAIN, "--target-life 62.5")
    assert result.column("damage") == pytest.approx(np.array([8, 24, 32]) * 4e-6)
    assert result.column("share") == pytest.approx([0.25, 0.75, 1])
    total = result.rows[-1]
    assert (total["file"], total["count"]) == ("total", 11)
    assert total["life_hours"] == pytest.approx(22 / 3600 / 128e-6)
    assert total["scale_factor"] == pytest.approx(5)


def test_one_part_of_a_schedule_can_start_the_crack_for_another(schedule):
    schedule.write_text("history,scale,repeats\nloads/a.csv,0.5,1\nloads/a.csv,0.2,1000\n")
    parts = fatigue("damage --schedule", schedule, "-m en1993-2005:71").column("damage")
    assert parts[:2] == pytest.approx([1 / 715_822, 1000 / 19_130_593], rel=1e-6)


def test_a_schedule_with_a_bad_part_has_no_total(schedule):
    schedule.write_text("history,scale,repeats\nloads/a.csv,1,1\nloads/lost.csv,1,1\n")
    fatigue("damage --schedule", schedule, PLAIN).refused("duty.csv, line 3", "lost.csv")


def test_the_equivalent_load_of_a_schedule(schedule):
    result = fatigue("equivalent --schedule", schedule, "--slope 3 --frequency 2")
    assert result.column("count") == [44] * 3
    assert result.column("range") == pytest.approx(200 * (np.array([8, 24, 32]) / 44) ** (1 / 3))
    assert result.column("share") == pytest.approx([0.25, 0.75, 1])


def test_the_equivalent_load_three_ways():
    rows = fatigue("equivalent --slope 3 --slope 5 --cycles 24", stdin=THREE_CYCLES).rows
    assert [row["range"] for row in rows] == pytest.approx([100, 200 / 8**0.2])
    assert fatigue("equivalent --slope 3 --range 0.1GPa", stdin=THREE_CYCLES).row["count"] == pytest.approx(24)
    fatigue("equivalent --slope 3 --frequency 1", stdin=THREE_CYCLES).refused("time")
    fatigue("equivalent --slope 3", stdin=THREE_CYCLES).refused("--cycles", code=2)


def test_the_equivalent_load_of_a_wind_turbine(reference):
    for basis in ("--cycles 600", "--frequency 1"):
        row = fatigue("equivalent", reference / "loads" / "openfast_id2.outb", "-c RootMyc1 --slope 10", basis).row
        assert row["range"] == pytest.approx(4717.565, abs=5e-4)


@pytest.mark.parametrize(
    "options",
    [
        "-m man-ten --kf 1.2 --residual-stress -20",
        "-m dnv-2016-air:D --thickness 40 --partial-factor 1.15 --scale 0.1",
        "-m 2024-t3 --survival 0.99",
    ],
)
def test_the_steps_lead_to_the_printed_life(options):
    result = fatigue("damage", HISTORY, options, "--explain")
    results = check_steps(result.err)
    assert results[-4:] == pytest.approx(
        [result.row[key] for key in ("damage", "life_blocks", "life_cycles", "life_hours")], 1e-6
    )


@pytest.mark.parametrize(
    "command", ["rainflow", "equivalent --slope 4 --frequency 1", "equivalent --slope 4 --range 50"]
)
def test_the_steps_of_counting(command):
    assert check_steps(fatigue(command, HISTORY, "--explain").err)
