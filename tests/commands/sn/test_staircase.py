import pytest
from command_line import SAMPLES, fatigue
from pocket_calculator import check_steps

SEQUENCE = SAMPLES / "staircase.csv"
COUNTS = "260,0,3\n280,2,4\n300,3,0\n"
TESTS = [
    (260, 1),
    (280, 0),
    (260, 1),
    (280, 1),
    (300, 0),
    (280, 1),
    (300, 0),
    (280, 0),
    (260, 1),
    (280, 1),
    (300, 0),
    (280, 1),
]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"amplitude,failures,runouts\n{COUNTS}", ""),
        (f"stress,Failed,Survived\n{COUNTS}".replace(",0", ",-"), ""),
        (f"amplitude,x,o\n{COUNTS}", "--col failures=x --col runouts=o"),
        ("amplitude,tested,failures\n260,3,0\n280,6,2\n300,3,3\n", ""),
        ("amplitude,runout,count\n260,1,3\n280,0,2\n280,1,4\n300,0,3\n", ""),
        ("amplitude,runout\n" + "".join(f"{stress},{runout}\n" for stress, runout in TESTS), ""),
        ("amplitude,result\n" + "".join(f"{stress},{['Failure', 'RunOut'][runout]}\n" for stress, runout in TESTS), ""),
        (
            "amplitude,cycles\n" + "".join(f"{stress},{[8e5, 1e7][runout]}\n" for stress, runout in TESTS),
            "--runout-at 1e7",
        ),
    ],
)
def test_the_published_example_in_every_form(text, options):
    result = fatigue("sn staircase --explain", options, stdin=text)
    assert list(result.row.values())[:4] == pytest.approx([282, 10.6, 5, 7])
    assert check_steps(result.err) == pytest.approx([282, 0.24, 10.6])
    assert result.err.count("warning:") == 1


@pytest.mark.parametrize(
    "text", [SEQUENCE.read_text(), f"amplitude,failures,runouts\n{COUNTS}"], ids=["tests", "counts"]
)
def test_plot(tmp_path, text):
    result = fatigue("sn staircase --explain --plot", tmp_path / "plot.svg", stdin=text)
    assert f"mean strength, {check_steps(result.err)[0]:.4g}" in (tmp_path / "plot.svg").read_text()


def test_the_saved_limit_is_an_amplitude():
    card = fatigue("sn staircase --su 600 --save -", stdin=f"range,failures,runouts\n{COUNTS}").out
    assert fatigue("haigh -m - --mean 0", stdin=card).row["allowable"] == 141


def test_saving_keeps_the_relation_of_the_card(tmp_path):
    card = tmp_path / "card.yaml"
    card.write_text("mean_stress:\n  model: walker\n  gamma: 0.6  # ours\n  source: a report\n")
    fatigue("sn staircase", SEQUENCE, "--save", card)
    first = card.read_text()
    fatigue("sn staircase", SEQUENCE, "--save", card)
    assert card.read_text() == first
    assert all(words in first for words in ("gamma: 0.6  # ours", "a report; limit from a staircase of 20 tests"))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("amplitude\n260\n280\n", "", ["nothing tells failures from run-outs"]),
        ("amplitude,failures,runouts\n260,0,3\n280,2.5,4\n", "", ["line 3", "whole number"]),
        ("amplitude,tested,failures\n260,3,0\n280,1,2\n", "", ["line 3", "more failures"]),
        ("amplitude,ratio,runout\n260,0,1\n280,-1,0\n260,0.5,1\n", "", ["one stress ratio or one mean"]),
        (f"amplitude,failures,runouts\n{COUNTS}", "--ratio 0.1 --save -", ["fit-limit"]),
    ],
)
def test_bad_input(text, options, words):
    fatigue("sn staircase", options, stdin=text).refused(*words)


@pytest.mark.parametrize(
    ("counts", "same"),
    [("260,3,3\n280,4,6\n300,0,3\n", COUNTS), ("260,1,1\n280,1,2\n300,0,2\n", "260,0,1\n280,1,1\n300,2,0\n")],
)
def test_runouts_beside_a_total_are_counts(counts, same):
    row = fatigue("sn staircase", stdin=f"amplitude,runouts,tested\n{counts}").row
    assert row == fatigue("sn staircase", stdin=f"amplitude,failures,runouts\n{same}").row


def test_ones_beside_a_total_are_ambiguous():
    text = "amplitude,runouts,tested\n260,{},3\n280,{},2\n280,{},4\n300,{},3\n"
    assert "one of the row's specimens" in fatigue("sn staircase -q", stdin=text.format(1, 0, 1, 0)).err
    assert fatigue("sn staircase", stdin=text.format(*["RunOut", "Failure"] * 2)).row["mean"] == pytest.approx(282)
