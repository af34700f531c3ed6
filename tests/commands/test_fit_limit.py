import math

import pytest
import yaml
from command_line import ROOT, SAMPLES, fatigue
from pocket_calculator import check_steps

LIMITS, SERIES = SAMPLES / "fatigue_limits.csv", SAMPLES / "sn_three_ratios.csv"
CHECK = "mean,amplitude\n0,150\n50,124.0776\n450,38.8196\n"  # s 150, Su 600, eta 0.4, alpha 3
STEEL = "mean,amplitude\n-216,647\n0,615\n181,542\n522,472\n"  # 34CrNiMo6, Pallares-Santasmartas et al.


def first(result):
    assert result.code == 0, result.err
    return result.rows[0]


def relation(card):
    return yaml.safe_load(card.read_text())["mean_stress"]


def test_three_test_reports_the_exact_pair_and_explains_the_short_cut():
    result = fatigue("fit-limit --su 600 --method three-test --explain", stdin=CHECK)
    assert result.out.startswith("model,life,limit,eta,alpha,gamma,rms,max_error,")
    assert (first(result)["eta"], first(result)["alpha"]) == pytest.approx((0.4, 3), rel=2e-5)
    eta, _, alpha = check_steps(result.err)[:3]
    assert (eta, alpha) == pytest.approx((0.39833, 3.0164), rel=2e-5)
    assert set(result.column("model")) == {"cai-xu", "goodman", "gerber", "ellipse", "hyperbola"}


def test_any_two_stress_columns_serve():
    row = first(fatigue("fit-limit --su 600", stdin="max,min\n150,-150\n174.0776,-74.0776\n488.8196,411.1804\n"))
    assert (row["limit"], row["eta"], row["alpha"]) == pytest.approx((150, 0.4, 3), rel=2e-5)


def test_the_bundled_card_is_the_fit_of_its_limits(tmp_path):
    result = fatigue("fit-limit -m 34crnimo6 --plot", tmp_path / "haigh.svg", "--explain", stdin=STEEL)
    bundled, row = relation(ROOT / "materials/34crnimo6.yaml"), first(result)
    check_steps(result.err)
    for key in ("limit", "eta", "alpha"):
        assert bundled[key] == pytest.approx(row[key], rel=5e-4)
    assert (row["fit"], "compressive mean are left out" in result.err) == ("alpha not determined", True)
    assert "left out of Cai-Xu" in (tmp_path / "haigh.svg").read_text()
    assert fatigue("haigh -m 34crnimo6 --mean 500 --mean 600").column("status") == ["ok", "extrapolated"]


def test_measured_tables_run_unedited(reference):
    row = first(fatigue("fit-limit", reference / "tests/34crnimo6_limits.csv", "--su 1210"))
    assert row == first(fatigue("fit-limit --su 1210", stdin=STEEL))


@pytest.mark.parametrize(("name", "Su"), [("al7075_t6", 600), ("al2024_t351", 473)])
def test_aluminium_series_do_not_fix_their_asymptotes(reference, name, Su):
    arguments = ("fit-limit", reference / f"tests/{name}_three_ratios.csv", f"--su {Su}")
    result = fatigue(*arguments)
    assert ("asymptote not determined" in first(result)["fit"], "--life" in result.err) == (True, True)
    row = first(fatigue(*arguments, "--life 1e7"))
    assert (row["max_error"] < 1, row["alpha_low"] <= row["alpha"] < row["alpha_high"]) == (True, True)


@pytest.mark.parametrize("model", ["cai-xu", "walker", "fkm", "goodman", "hyperbola"])
def test_a_saved_fit_has_the_errors_that_were_printed(tmp_path, model):
    card = tmp_path / "card.yaml"
    result = fatigue("fit-limit", LIMITS, "--su 900 --explain --mean-stress", model, "--save", card)
    check_steps(result.err)
    tests = [line.split(",") for line in LIMITS.read_text().splitlines()[2:]]
    allowed = fatigue("haigh -m", card, *(f"--mean {mean}" for mean, _ in tests)).column("allowable")
    worst = max(abs(value - float(amplitude)) for value, (_, amplitude) in zip(allowed, tests, strict=True))
    assert (first(result)["model"], first(result)["max_error"]) == (model, pytest.approx(worst, rel=1e-6))


def test_all_is_ranked_and_has_intervals():
    result = fatigue("fit-limit", LIMITS, "--su 900 --mean-stress all")
    assert result.column("left_out_rms") == sorted(result.column("left_out_rms"))
    assert (first(result)["model"], first(result)["eta_low"] < 0.55 < first(result)["eta_high"]) == ("cai-xu", True)


def test_series_show_their_limits_and_fit_the_relation_that_made_them():
    result = fatigue("fit-limit", SERIES, "--su 900 --explain")
    check_steps(result.err)
    assert all(f"note: the series at R = {ratio}: limit" in result.err for ratio in (-1, 0, 0.6))
    for key, true in {"limit": 300, "eta": 0.55, "alpha": 2.5}.items():
        assert first(result)[f"{key}_low"] < true < first(result)[f"{key}_high"]


def series_table(lives=(1e4, 1e5, 1e6, 1e7)):
    """Stromeyer curves whose asymptotes are the limits of CHECK."""
    limits = {0: 150, 50: 124.0776, 450: 38.8196}
    rows = (f"{mean},{limit * (1 + (1e4 / life) ** 0.5)},{life}" for mean, limit in limits.items() for life in lives)
    return "\n".join(["mean,amplitude,cycles", *rows])


@pytest.mark.parametrize(("options", "factor"), [("", 1), ("--life 2.5e5", 1.2), ("--stress-unit ksi", 1)])
def test_the_table_holds_the_limit_of_each_series(options, factor):
    rows = fatigue("fit-limit --su 600 -q", options, stdin=series_table()).rows
    expected = [0, 150 * factor, 50, 124.0776 * factor, 450, 38.8196 * factor]
    assert len(rows) == 5
    for row in rows:
        found = [row[f"series_{number}_{key}"] for number in (1, 2, 3) for key in ("mean", "limit")]
        assert found == pytest.approx(expected, rel=1e-5)


def test_each_row_has_the_series_at_its_own_life():
    rows = fatigue("fit-limit --mean-stress walker --life 4e4 --life 2.5e5", stdin=series_table()).rows
    assert [row["series_1_limit"] for row in rows] == pytest.approx([225, 180], rel=1e-5)


def test_tabulated_lives_are_taken_as_they_are():
    row = first(fatigue("fit-limit --su 600 --life 1e6", stdin=series_table()))
    assert (row["limit"], row["max_error"], "series_1_limit" in row) == (pytest.approx(165), 0, False)


def test_the_warning_gives_the_errors_of_the_cautious_alpha(tmp_path):
    card = tmp_path / "card.yaml"
    result = fatigue("fit-limit --su 1210 -q --save", card, stdin=STEEL)
    allowed = fatigue("haigh --mean 0 --mean 181 --mean 522 -m", card).column("allowable")
    errors = [abs(value - tested) for value, tested in zip(allowed, (615, 542, 472), strict=True)]
    assert f"rms is {math.hypot(*errors) / 3**0.5:.3g} and max_error {max(errors):.3g} MPa" in result.err
    assert first(result)["max_error"] == pytest.approx(3.5, abs=0.05)
    assert max(errors) == pytest.approx(first(result)["max_error"] + 0.01 * first(result)["limit"])


def test_constants_for_another_su_do_not_stay(tmp_path):
    card = tmp_path / "card.yaml"
    fatigue("fit-limit --su 600 --life 1e5 --save", card, stdin=CHECK)
    fatigue("fit-limit --su 600 --life 1e6 --save", card, stdin="mean,amplitude\n0,140\n50,115\n450,35\n")
    assert [level["life"] for level in relation(card)["lives"]] == [1e5, 1e6]
    result = fatigue("fit-limit --su 700 --life 1e7 -q --save", card, stdin=CHECK)
    assert [level["life"] for level in relation(card)["lives"]] == [1e7]
    assert "were for another Su" in result.err


@pytest.mark.parametrize(("amplitude", "crosses"), [(175, False), (260, True)])
def test_curves_of_two_lives_that_cross(amplitude, crosses):
    text = f"mean,amplitude,cycles\n0,300,1e5\n200,200,1e5\n0,280,1e7\n200,{amplitude},1e7\n"
    result = fatigue("fit-limit --mean-stress fkm -q", stdin=text)
    assert (result.code, "allows more for 1e+07 cycles than for 100000" in result.err) == (0, crosses)


def test_assumptions_are_noted():
    result = fatigue("fit-limit --su 600 --method three-test", stdin="mean,range\n0,300\n50,248\n200,160\n450,78\n")
    assert first(result)["limit"] == 150
    assert ("half of the range" in result.err, "the others only check them" in result.err) == (True, True)


def test_too_many_limits():
    fatigue("fit-limit --su 600", stdin=CHECK + "100,110\n" * 10_000).refused("at most 10,000", "--col cycles")


def test_lives_gather_in_the_card_and_every_command_uses_them(tmp_path):
    card, plot = tmp_path / "card.yaml", tmp_path / "haigh.svg"
    result = fatigue("fit-limit", SERIES, "--su 900 --life 1e7 --life 2e5 --explain --save", card, "--plot", plot)
    check_steps(result.err)
    assert "Cai-Xu, 200,000 cycles" in plot.read_text()
    row = first(fatigue("fit-limit", SERIES, "--life 1e6 --save", card))
    limit = first(fatigue("fit-limit", SERIES, "--save", card))["limit"]
    assert [level["life"] for level in relation(card)["lives"]] == [2e5, 1e6, 1e7]
    assert all("tested_means" in level for level in relation(card)["lives"])
    assert fatigue("haigh --mean 0 -m", card).row["allowable"] == pytest.approx(limit)
    assert fatigue("haigh --mean 0 --life 1e6 -m", card).row["allowable"] == pytest.approx(row["limit"])
    amplitude = fatigue("haigh --mean 250 --life 1e6 -m", card).row["allowable"]
    assert fatigue(f"sn life --mean 250 --amplitude {amplitude} -m", card).row["cycles"] == pytest.approx(1e6, rel=1e-5)
    replaced = fatigue("fit-limit", LIMITS, "--mean-stress walker --save", card)
    assert ("lives" in relation(card), "mean_stress.lives" in replaced.err) == (False, True)


def test_a_table_of_strengths_at_chosen_lives():
    text = "mean,amplitude,cycles\n0,300,1e5\n100,270,1e5\n0,200,1e7\n100,175,1e7\n"
    rows = fatigue("fit-limit --mean-stress fkm", stdin=text).rows
    assert [value for row in rows for value in (row["life"], row["M"])] == pytest.approx([1e5, 0.3, 1e7, 0.25])
    fatigue("fit-limit --mean-stress fkm --life 1e6", stdin=text).refused("none at 1e+06")


def test_given_constants_are_held(tmp_path):
    card, text = tmp_path / "card.yaml", "mean,amplitude\n50,124.0776\n"
    row = first(fatigue("fit-limit --su 600 --limit 150 --set mean_stress.alpha=3 --life 1e7 --save", card, stdin=text))
    assert (row["life"], row["eta"]) == pytest.approx((1e7, 0.4), rel=2e-5)
    assert fatigue("haigh --life 1e7 --mean 50 -m", card).row["allowable"] == pytest.approx(124.0776)
    assert "limit" not in relation(card)


def test_ksi():
    row = first(fatigue("fit-limit --su 600 --stress-unit ksi", stdin=CHECK))
    assert (row["life"], row["limit"], row["alpha"]) == pytest.approx((math.inf, 150, 3), rel=2e-5)
    assert row["unit"] == "ksi"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (CHECK, "", ["tensile.Su", "--su"]),
        (CHECK, "--su 450", ["line 4", "reaches Su"]),
        ("ratio,amplitude\n-1,150\n1,100\n0,90\n", "--su 600", ["line 3", "ratio of 1"]),
        ("mean,amplitude\n0,150\n100,120\n", "--su 600", ["2 distinct means", "test at another"]),
        ("mean,amplitude\n0,150\n100,170\n200,190\n", "--su 600", ["rise with the mean"]),
        ("amplitude\n150\n120\n100\n", "--su 600", ["no column of means"]),
        ("mean,amplitude\n50,150\n100,120\n300,70\n", "--su 600 --method three-test", ["zero mean"]),
        ("mean,amplitude,runout\n0,150,1\n100,120,0\n300,70,1\n", "--su 600", ["--col cycles"]),
        ((SAMPLES / "sn_tests.csv").read_text(), "--su 900", ["no column of means"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_bad_input(text, options, words):
    fatigue("fit-limit", options, stdin=text).refused(*words)


def test_bad_usage():
    fatigue("fit-limit --su 600 --life 1e5 --life 1e6", stdin=CHECK).refused("cycles column", code=2)
    fatigue("fit-limit", SERIES, "--su 900 --limit 300 --life 1e6 --life 1e7").refused("--limit", code=2)
