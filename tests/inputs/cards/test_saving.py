import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from fatigue_cli.core.messages import FatigueError
from fatigue_cli.inputs.cards.reading import read_card
from fatigue_cli.inputs.cards.saving import updated_card

SN = {"stress": "amplitude", "m": 5.0, "lgC": 17.5}
SN_TEXT = "sn:\n  stress: amplitude\n  m: 5\n  lgC: 17.5"
BEFORE, AFTER = (
    "# Träger\nformat: 1\nname:   'x # y'\n\n",
    "\n\n# about the rest\ncyclic: {K: 1200,   n: 0.2}  # kept\n",
)


def saved(text, changes):
    return updated_card(text.encode(), "card", changes).decode()


def values(data):
    return read_card(data.encode() if isinstance(data, str) else data, "card", print).values


@pytest.mark.parametrize(
    "old",
    [
        "sn:",
        "sn: {}",
        "sn: {stress: range, m: 3,\n  S: 71, N: 2e6}",
        "sn:\n    scatter: 0.2\n    source: |\n      two # lines\n      of text",
    ],
)
def test_a_section_is_replaced_and_no_other_byte(old):
    assert saved(BEFORE + old + AFTER, {"sn": SN}) == BEFORE + SN_TEXT + AFTER


def test_comments_inside_a_replaced_section_are_kept():
    new = saved("sn:  # mine\n  # first try\n  scatter: 0.2  # a guess\n", {"sn": SN})
    assert new == SN_TEXT.replace("sn:", "sn:  # mine\n  # first try\n  # was: scatter: 0.2  # a guess") + "\n"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("tensile: {Su: 500, Sy: 300}  # c\n", "tensile: {Su: 600, Sy: 300}  # c\n"),
        ("tensile: {Sy: 300}\n", "tensile: {Sy: 300, Su: 600}\n"),
        ("tensile:\n    Sy: 300  # c\nname: x\n", "tensile:\n    Sy: 300  # c\n    Su: 600\nname: x\n"),
        ("name: x  # c\n# end", "name: x  # c\n# end\ntensile:\n  Su: 600"),
        ("---\nname: x\n...\n", "---\nname: x\ntensile:\n  Su: 600\n...\n"),
        ('{"name": "x"}', '{"name": "x", tensile: {Su: 600}}'),
        ("# only a comment", "# only a comment\nformat: 1\nunits: MPa\ntensile:\n  Su: 600\n"),
    ],
)
def test_one_key_is_set_in_place(old, new):
    assert saved(old, {"tensile.Su": 600.0}) == new


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_and_line_endings_stay(codec):
    old, new = ((BEFORE + section + AFTER).replace("\n", "\r\n").encode(codec) for section in ("sn:", SN_TEXT))
    assert updated_card(old, "card", {"sn": SN}) == new


def test_constants_are_written_in_the_cards_own_unit():
    changes = {"sn": SN | {"valid_stresses": (100.0, 300.0)}, "tensile.Su": 689.4757293168361}
    text = saved("units: ksi\n", changes)
    assert "Su: 100\n" in text
    assert values(text)["sn"]["lgC"] == pytest.approx(17.5)
    assert values(text)["sn"]["valid_stresses"] == pytest.approx((100, 300))


def test_a_card_that_would_be_invalid_is_not_made():
    with pytest.raises(FatigueError, match="nothing is saved"):
        saved("tensile: {Sy: 700}", {"tensile.Su": 600.0})


@given(st.text(max_size=30), st.floats(1e-12, 1e12))
def test_any_text_and_number_come_back(text, number):
    new = saved("format: 1\n", {"cyclic": {"K": number, "source": text}})
    assert values(new)["cyclic"] == {"K": pytest.approx(number, rel=1e-9), "source": text}
    assert yaml.safe_load(new)["cyclic"]["K"] == pytest.approx(number, rel=1e-9)
