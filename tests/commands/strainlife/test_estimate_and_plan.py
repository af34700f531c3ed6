import pytest
import yaml
from command_line import fatigue
from pocket_calculator import check_steps
from strain_records import EPS_F, K_CYCLIC, N_CYCLIC, SIGMA_F, B, C, csv_text, programme

STEEL = "--set family=steel --set tensile.E=200GPa --su 1000"
TWO_TESTS = f"{STEEL} --set tensile.fracture_strength={SIGMA_F} --set cyclic.K={K_CYCLIC} --set cyclic.n={N_CYCLIC}"


def estimate(*parts, stdin=""):
    return fatigue("strainlife estimate", *parts, stdin=stdin)


def test_all_is_every_method_that_the_card_allows(tmp_path):
    assert estimate(STEEL).column("method") == ["medians", "uniform-material"]
    result = estimate(STEEL, "--set tensile.HB=300 --set tensile.RA=0.5 --explain --plot", tmp_path / "plot.svg")
    assert result.column("sigma_f") == [1500, 1500, 1500, 1900]
    assert result.column("eps_f") == pytest.approx([0.3685, 0.45, 0.4425, 0.76 * 0.693147**0.6])
    assert 0.4425 in check_steps(result.err)
    assert "universal-slopes" in (tmp_path / "plot.svg").read_text()


def test_the_third_test_comes_from_options_or_from_a_table():
    tests = programme()
    ea, _, a, _ = tests.loops
    typed = estimate(TWO_TESTS, f"--method three-test --amplitude {a[2]} --life {tests.cycles[2]} --explain")
    piped = estimate(TWO_TESTS, "--method three-test", stdin=csv_text(ea=ea, Sa=a, Nf=tests.cycles))
    for result in (typed, piped):
        assert list(result.row.values())[1:5] == pytest.approx([SIGMA_F, B, EPS_F, C], rel=1e-4)
    assert check_steps(typed.err)[-2:] == pytest.approx([B, C], rel=1e-6)
    assert "line 4" in piped.err


def test_saving_replaces_an_estimated_cyclic_curve_but_never_a_measured_one(tmp_path):
    path = tmp_path / "card.yaml"
    for method in ("medians", "uniform-material"):
        estimate(STEEL, "--method", method, "--save", path)
    assert yaml.safe_load(path.read_text())["cyclic"]["K"] == 1650
    card = yaml.safe_load(estimate("-m man-ten --method medians --save -").out)
    assert (card["cyclic"]["K"], card["strain_life"]["eps_f"]) == (1200.6, 0.45)
    assert card["strain_life"]["source"].startswith("Estimated")


@pytest.mark.parametrize(
    ("options", "words", "code"),
    [
        ("--set family=steel --su 600", "tensile.E", 1),
        ("--set tensile.E=70GPa --su 500", "too low for steel", 1),
        (f"{STEEL} --method roessle-fatemi", "tensile.HB", 1),
        (f"{STEEL} --amplitude 400", "both --amplitude and --life", 2),
        (f"{STEEL} --amplitude 400 --life 900", "fracture_strength", 1),
        (f"{STEEL} --method medians --life 900", "uses no fatigue test", 2),
        (f"{TWO_TESTS} --strain-amplitude 1 --amplitude 400 --life 900", "1%", 2),
    ],
)
def test_what_is_lacking_is_named(options, words, code):
    estimate(options).refused(words, code=code)


def test_an_estimate_pipes_into_a_plan(tmp_path):
    card = estimate(STEEL, "--save -").out
    result = fatigue("strainlife plan -m - --specimens 7 --explain --plot", tmp_path / "plot.svg", stdin=card)
    assert result.column("strain_amplitude")[::6] == [0.02, 0.002]
    assert result.column("start") == ["compression"] + ["tension"] * 6
    second = [result.rows[1][key] for key in ("cycles", "strain_amplitude", "hours")]
    assert check_steps(result.err) == pytest.approx(second, rel=1e-6)
    assert "planned tests" in (tmp_path / "plot.svg").read_text()


def test_a_plan_needs_a_curve():
    fatigue("strainlife plan --su 600").refused("strain_life.sigma_f", "estimate")


def test_an_estimate_spares_the_cyclic_curve_of_the_card_that_it_is_saved_to(tmp_path):
    card = tmp_path / "card.yaml"
    card.write_text("cyclic: {K: 1234, n: 0.2}\nstrain_life: {sigma_f: 900, b: -0.1, eps_f: 0.3, c: -0.5}\n")
    result = fatigue("strainlife estimate -m - -q --save", card, stdin="family: steel\ntensile: {E: 2e5, Su: 600}\n")
    assert "cyclic: {K: 1234, n: 0.2}" in card.read_text()
    assert "in place of the card's own strain_life" in result.err


def test_a_strength_in_ksi_is_no_steel():
    fatigue("strainlife estimate --su 150 --set tensile.E=205GPa --set family=steel").refused("150ksi")
