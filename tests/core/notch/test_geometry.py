import pytest

from fatigue_cli.core.messages import FatigueError
from fatigue_cli.core.notch.geometry import GEOMETRIES, depth_between, hole_kt, notch_kt


@pytest.mark.parametrize(
    ("geometry", "loading", "blunt", "sharp"),
    [
        ("plate-notches", "tension", 2.936, 2.940),
        ("shaft-shoulder", "tension", 1.959, 1.965),
        ("shaft-shoulder", "bending", 1.883, 1.885),
        ("shaft-shoulder", "torsion", 1.511, 1.511),
        ("shaft-groove", "bending", 2.346, 2.300),
        ("shaft-groove", "torsion", 1.717, 1.721),
    ],
)
def test_both_fits_where_they_meet(geometry, loading, blunt, sharp):
    assert notch_kt(geometry, loading, 100, 10, 5) == pytest.approx(blunt, abs=5e-4)
    assert notch_kt(geometry, loading, 100, 10, 5 - 1e-8) == pytest.approx(sharp, abs=5e-4)


def test_a_small_hole_tends_to_kirsch_and_half_the_width_to_howland():
    assert hole_kt(1e6, 1) == pytest.approx(3, abs=1e-5)
    assert hole_kt(100, 50) == pytest.approx(2.16, abs=0.005)


def test_a_shallow_semicircular_notch_tends_to_the_half_plane_value():
    assert notch_kt("plate-notches", "tension", 1e6, 1, 1) == pytest.approx(3.065, rel=0.01)


@pytest.mark.parametrize(
    ("geometry", "loading"), [(name, each) for name, loadings in list(GEOMETRIES.items())[1:] for each in loadings]
)
def test_kt_rises_with_sharpness_and_ignores_the_unit(geometry, loading):
    values = [notch_kt(geometry, loading, 100, 10, radius) for radius in (40, 20, 10, 4, 2.5)]
    assert values == sorted(values)
    assert notch_kt(geometry, loading, 2540, 254, 254) == pytest.approx(values[2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hole_kt(10, 9), "below 0.9"),
        (lambda: hole_kt(10, 0), "positive"),
        (lambda: notch_kt("shaft-shoulder", "torsion", 100, 10, 1), "from 0.25 to 4"),
        (lambda: notch_kt("plate-notches", "tension", 100, 1, 20), "from 0.1 to 50"),
        (lambda: notch_kt("shaft-groove", "tension", 100, 10, 5), "only in bending or torsion"),
        (lambda: notch_kt("shaft-groove", "bending", 100, 50, 5), "100% of the section"),
        (lambda: notch_kt("shaft-shoulder", "tension", 100, 40, 400), "below 1"),
        (lambda: depth_between(40, 50), "must be less"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(FatigueError, match=message):
        call()
