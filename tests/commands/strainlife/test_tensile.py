import numpy as np
import pytest
import yaml
from command_line import SAMPLES, fatigue
from pocket_calculator import check_steps
from strain_records import E, csv_text, pull

BAR = SAMPLES / "tensile_test.csv"
RECORD = pull(900, 0.18, samples=240)


def tensile(*parts, stdin=""):
    return fatigue("strainlife tensile", *parts, stdin=stdin)


def test_sae_1045(reference):
    row = tensile(reference / "tests/sae1045_tensile.csv", "--diameter 7.08 --final-diameter 5.5").row
    assert (row["Su"], row["RA"]) == (pytest.approx(753.6, abs=0.05), pytest.approx(0.397, abs=5e-4))
    assert (row["E"], row["Sy"], row["lower_yield"]) == pytest.approx((214000, 445, 445), rel=0.01)
    assert (row["cyclic_trend"], row["neck_correction"]) == ("hardening", "uncorrected")


def test_the_sample_gives_what_it_was_made_from():
    row = tensile(BAR, "--diameter 8 --final-diameter 5.6 --neck-radius 4").row
    assert list(row)[:10] == "E Sy Su RA HB fracture_strength fracture_ductility K n cyclic_trend".split()
    found = [row[key] for key in ("E", "Sy", "upper_yield", "K", "n", "RA")]
    assert found == pytest.approx([E, 400, 425, 950, 0.17, 0.51], rel=0.01)
    assert row["neck_correction"] == "bridgman"


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"Strain (%)": 100 * RECORD.strain, "Load (kN)": RECORD.stress * 0.05}, "--area 50"),
        ({"strain": 100 * RECORD.strain, "stress [ksi]": RECORD.stress / 6.894757}, "--strain-unit %"),
        ({"True strain": np.log1p(RECORD.strain), "True stress": RECORD.stress * (1 + RECORD.strain)}, ""),
        ({"x": RECORD.strain, "y": RECORD.stress}, "--col strain=x --col stress=y"),
    ],
)
def test_other_forms_of_a_record_give_the_same_properties(columns, options):
    plain = tensile(stdin=csv_text(strain=RECORD.strain, stress=RECORD.stress)).row
    row = tensile(options, stdin=csv_text(**columns)).row
    for key in ("E", "Sy", "Su", "K", "n"):
        assert row[key] == pytest.approx(plain[key], rel=2e-3)


def test_saving_keeps_the_other_tensile_keys(tmp_path):
    card = tmp_path / "steel.yaml"
    card.write_text("format: 1\n# our steel\ntensile: {HB: 180, Su: 300}\n")
    row = tensile(BAR, "--diameter 8 --set tensile.RA=50% --save", card).row
    saved = yaml.safe_load(card.read_text())
    assert "# our steel" in card.read_text()
    assert saved["tensile"]["HB"] == 180
    assert (saved["tensile"]["Su"], saved["skeleton"]["K"]) == pytest.approx((row["Su"], row["skeleton_K"]))
    assert saved["tensile"]["fracture_ductility"] == pytest.approx(np.log(2))
    assert "not corrected" in saved["tensile"]["source"]


@pytest.mark.parametrize("neck", ["", "--neck-radius 4"])
def test_the_worked_steps_end_in_the_fracture_strength(neck):
    result = tensile(BAR, "--diameter 8 --final-diameter 5.6 --explain", neck)
    assert check_steps(result.err)[-1] == pytest.approx(result.row["fracture_strength"], rel=1e-6)


def test_the_plot_shows_its_constructions(tmp_path):
    tensile(BAR, "--diameter 8 --plot", tmp_path / "plot.svg")
    assert "0.2% offset" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize(
    ("options", "words", "code"),
    [
        ("", "--diameter or --area", 1),
        ("--diameter 8 --area 50", "do not go together", 2),
        ("--diameter 8 --final-diameter 9", "must be smaller", 1),
        ("--diameter 8 --neck-radius 4", "needs --final-diameter", 2),
        ("--diameter 0.315", "specimen's size", 1),
    ],
)
def test_bad_sizes_are_refused(options, words, code):
    tensile(BAR, options).refused(words, code=code)


@pytest.mark.parametrize("rows", [slice(None), slice(90)])
def test_percent_is_refused_even_where_it_stays_small(rows):
    tensile(stdin=csv_text(strain=100 * RECORD.strain[rows], stress=RECORD.stress[rows])).refused("--strain-unit %")
