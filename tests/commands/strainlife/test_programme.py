"""From raw records to a card to a life, through real processes and pipes."""

import pytest
from command_line import SAMPLES, fatigue, fatigue_process
from strain_records import E, life, sample_files

SPECIMENS = sorted((SAMPLES / "low_cycle").glob("*.csv"))


def test_the_samples_are_what_the_generator_writes():
    for name, text in sample_files().items():
        assert (SAMPLES / name).read_text() == text, name


def test_from_records_to_a_life(tmp_path):
    card = tmp_path / "steel.yaml"
    assert fatigue_process("strainlife tensile", SAMPLES / "tensile_test.csv", "--diameter 8 --save", card).code == 0
    halves = fatigue_process("strainlife loops", *SPECIMENS, "--half-life -m", card)
    assert fatigue_process("strainlife fit --save", card, stdin=halves.out).row["specimens"] == 5
    lives = fatigue("strainlife life -m", card, stdin="strain_amplitude\n0.005\n0.001\n")
    assert lives.column("status") == ["ok", "extrapolated"]
    assert lives.rows[0]["cycles"] == pytest.approx(life(0.005), rel=0.2)  # the lives scatter by 20%


@pytest.mark.parametrize("unit", ["MPa", "ksi"])
def test_the_modulus_travels_down_the_pipe(unit):
    halves = fatigue("strainlife loops", *SPECIMENS, "--half-life --set tensile.E=200GPa --stress-unit", unit)
    assert fatigue("strainlife fit", stdin=halves.out).row["E"] == pytest.approx(E)


def test_loops_pipe_into_hardening():
    skeleton = "--set tensile.E=200GPa --set skeleton.Sy=200 --set skeleton.K=900 --set skeleton.n=0.3"
    row = fatigue("strainlife hardening", skeleton, stdin=fatigue("strainlife loops", *SPECIMENS).out).row
    assert row["specimens"] == 5


@pytest.mark.parametrize(
    ("command", "file", "key"),
    [
        ("tensile --diameter 8", "tensile_test.csv", "tensile.Su=500"),
        ("cyclic --test multiple-step", "step_test.csv", "cyclic.n=0.1"),
        ("fit", "strain_life_tests.csv", "strain_life.b=-0.1"),
        ("fit --model equivalent-strain", "strain_life_tests.csv", "equivalent_strain.a0=4"),
    ],
)
def test_a_result_that_is_given_is_not_ignored_in_silence(command, file, key):
    result = fatigue("strainlife", command, SAMPLES / file, "-q --set tensile.E=2e5 --set", key)
    assert f"{key.partition('=')[0]} is a result here" in result.err
