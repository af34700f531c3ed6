import csv

import pytest
from command_line import fatigue
from hypothesis import given
from hypothesis import strategies as st

from fatigue_cli.core.messages import FatigueError
from fatigue_cli.inputs.cards import bundled
from fatigue_cli.inputs.cards.reading import load_card, read_card

CARD = """\
format: 1
name: Stahl für Brücken
tensile: {Su: 565, Sy: 325}
sn:
  stress: amplitude
  m: 5
  S: 200
  N: 1e6
"""
LIFE = "sn life -m - --amplitude 400"


def ignore(remark):
    pass


@pytest.mark.parametrize(
    "data",
    [
        CARD.encode(),
        CARD.encode("utf-8-sig"),
        CARD.replace("\n", "\r\n").encode("utf-16"),
        CARD.replace("\n", "\r").encode("cp1252"),
        f"---\n{CARD}...\n".encode(),
        CARD.replace("200", "'0.2 GPa'").encode(),
        CARD.replace("200", "0200").encode(),
        CARD.replace("format: 1\n", "").encode(),
        b'{"sn": {"stress": "amplitude", "m": 5, "S": 200, "N": 1000000}}',
    ],
)
def test_cards_as_people_save_them(data):
    assert fatigue(LIFE, stdin=data).row["cycles"] == pytest.approx(31_250)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Su:", "su:", ["line 3", "did you mean Su"]),
        ("tensile", "tensil", ["line 3", "did you mean tensile"]),
        ("  N: 1e6", "  N: 1e6\nknee: 1e6", ["line 9", "sn.knee"]),
        ("  m: 5", "  m: 5\n  m: 6", ["line 7", "twice"]),
        ("m: 5", "m: -5", ["line 6", "sn.m", "above 0"]),
        ("m: 5", "m: .nan", ["line 6", "not a number"]),
        ("m: 5", "m: yes", ["line 6", "not a number"]),
        ("m: 5", "m:", ["line 6", "no value"]),
        ("m: 5", "m: 5,5", ["line 6", "decimal point"]),
        ("565", "565,5", ["line 3", "decimal point"]),
        ("325", "600", ["line 3", "above Su"]),
        ("Sy: 325", "E: 203", ["line 3", "GPa"]),
        ("Sy: 325", "RA: 60", ["line 3", "60%"]),
        ("  stress: amplitude\n", "", ["line 4", "amplitude or range"]),
        ("  N: 1e6", "  N: 1e6\n  lgC: 17", ["line 9", "twice"]),
        ("  N: 1e6", "  N: 1e6\n  m2: 9", ["line 9", "knee"]),
        ("  N: 1e6", "  N: 1e6\n  limit: 90", ["line 9", "sn.knee"]),
        ("  S: 200\n", "", ["line 4", "sn.S"]),
        ("  m: 5", "\tm: 5", ["line 6", "tab"]),
        ("m: 5", "m:\xa05", ["line 6", "no-break space"]),
        ("325}", "325", ["line 3", "not valid YAML"]),
        ("format: 1", "format: 2\nfuture: 1", ["line 1", "upgrade"]),
        ("m: 5", "m: &x 5\n  m2: *x", ["line 7", "alias"]),
        ("m: 5", "m: !!python/name:os.getcwd ''", ["line 6", "tag"]),
        ("m: 5", "m: " + "[" * 30, ["line 6", "20 levels"]),
        ("sn:", "---\nsn:", ["line 5", "second card"]),
        ("sn:", "#" * 1_000_000 + "\nsn:", ["1 MB"]),
        (CARD, "", ["empty"]),
        (CARD, "amplitude,cycles\n1,2", ["line 1", "keys"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_broken_cards(old, new, words):
    fatigue(LIFE, stdin=CARD.replace(old, new)).refused("standard input", *words)


@given(st.integers(0, len(CARD)), st.integers(0, 6), st.text(":{}[],-#'\"\n \t?|>%1e.aß", max_size=4))
def test_a_damaged_card_is_read_or_refused(place, cut, noise):
    result = fatigue(LIFE, stdin=CARD[:place] + noise + CARD[place + cut :])
    if result.code:
        result.refused()
    else:
        assert result.row["cycles"] >= 0


def test_a_card_in_ksi():
    card = "units: ksi\nsn: {stress: amplitude, m: 4, lgC: 12}"
    assert fatigue("sn life -m - --amplitude 10ksi", stdin=card).row["cycles"] == pytest.approx(1e8)
    assert fatigue("sn life -m - --amplitude 10ksi --set sn.m=5", stdin=card).row["cycles"] == pytest.approx(1e7)
    assert "taken in MPa" in fatigue("sn life -m - --amplitude 50 --su 80", stdin=card).err


def test_overrides():
    assert fatigue(LIFE, "--set sn.m=4", stdin=CARD).row["cycles"] == pytest.approx(62_500)
    fatigue(LIFE, "--set sn.nee=4", stdin=CARD).refused("--set", "did you mean knee")
    fatigue(LIFE, "--set sn.m", stdin=CARD).refused("no value", code=2)
    fatigue(LIFE, "--su -5", stdin=CARD).refused("--su", "above 0")
    assert "--limit, plays no part" in fatigue(LIFE, "--limit 100", stdin=CARD).err


def test_a_missing_constant_is_named_with_its_command():
    fatigue(LIFE, "--mean 50 --mean-stress cai-xu", stdin=CARD).refused("mean_stress.eta", "fatigue fit-limit")
    fatigue("sn life --amplitude 50 --su 500").refused("sn.m", "fatigue sn fit")


def test_an_unknown_material_gets_a_suggestion():
    fatigue("sn life --amplitude 50 -m manten").refused("did you mean man-ten")
    fatigue("sn life --amplitude 50 -m en1993-2005:70").refused("80 71 63")


def test_standard_input_holds_one_thing():
    fatigue("damage -m -", stdin=CARD).refused("standard input cannot hold both", code=2)


def test_every_bundled_card_is_sound_and_names_its_source():
    checked = fatigue("material check", *bundled.names())
    assert (checked.code, checked.err) == (0, "")
    assert checked.column("card") == fatigue("material list").column("name")
    assert all(load_card(name, ignore).peek("source") for name in bundled.names())


def test_the_bundled_steels_hold_the_published_constants(reference):
    cards = {card.name: card for card in (load_card(name, ignore) for name in bundled.names())}
    with open(reference / "steel_constants.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            card = cards[row.pop("name")]
            constants = card.values["tensile"] | card.values["cyclic"] | card.values["strain_life"]
            assert constants == {key: float(text) for key, text in row.items() if text and key != "source"}
            assert "Second-hand" in card.values["source"]


def test_a_shown_card_is_the_same_card():
    shown = fatigue("material show dnv-2016-air:d --set tensile.Su=500").out
    assert read_card(shown.encode(), "", ignore).values == load_card("dnv-2016-air:D", ignore).values | {
        "tensile": {"Su": 500}
    }
    assert {"key": "sn.m", "value": 3} in fatigue("material show dnv-2016-air:D --format csv").rows


def test_check_goes_on_after_a_bad_card_and_warns_of_a_partial_one(tmp_path):
    (partial := tmp_path / "partial.yaml").write_text("cyclic: {K: 1200}")
    result = fatigue("material check lost.yaml", partial)
    assert (result.code, len(result.rows)) == (1, 1)
    assert "warning: " in result.err


def test_a_folder_is_no_card(tmp_path):
    with pytest.raises(FatigueError, match="cannot be read"):
        load_card(str(tmp_path), ignore)
