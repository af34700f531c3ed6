import pytest

from fatigue_cli import core

CYCLIC, CURVE = core.CyclicCurve(203000, 1200.6, 0.2), core.CoffinManson(203000, 915, -0.095, 0.26, -0.47)


@pytest.mark.parametrize(("criterion", "cycles"), [("none", 12_003.3), ("morrow-strain", 10_026.5), ("swt", 6416.70)])
def test_life_from_strain(criterion, cycles):
    lives = core.life_from_strain(0.004, CYCLIC, CURVE, mean_strain=0.004, mean=100, criterion=criterion)
    assert lives.cycles == pytest.approx(cycles, abs=0.05)


def test_a_notch_that_stays_elastic_lives_on_the_elastic_line():
    stiff = core.CyclicCurve(203000, 1e6, 0.2)
    life = core.life_at_notch([100, -100], stiff, CURVE, kt=2, criterion="none").life_blocks
    assert CURVE.strain_amplitude(life) == pytest.approx(200 / 203000)


@pytest.mark.parametrize(
    ("call", "problem"),
    [
        (lambda: core.mean_stress_model("goodmann", Su=600), "choose from"),
        (lambda: core.mean_stress_model("goodman"), "takes Su"),
        (lambda: core.mean_stress_model("swt", Su=600), "no constants"),
        (lambda: core.life_from_strain(0.004, CYCLIC, CURVE, criterion="equivalent-strain"), "EquivalentStrainCurve"),
        (lambda: core.life_at_notch([100, -100], CYCLIC, CURVE, kt=0.9), "at least 1"),
    ],
)
def test_mistakes_raise_our_own_error(call, problem):
    with pytest.raises(core.FatigueError, match=problem):
        call()


def test_only_the_promised_names_are_offered():
    with pytest.raises(ImportError):
        from fatigue_cli.core import Worksheet  # noqa: F401
