import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from porperm.voxel import (
    SpherePack,
    cemented_pack,
    loose_pack,
    mixed_pack,
    sintered_pack,
)
from porperm.voxel.packs._jamming import jam, separation


def gaps(pack):
    """Each pair's distance over the sum of its radii, less 1."""
    centres = pack.centres / pack.side
    distance = pack.side * np.linalg.norm(separation(centres[:, None], centres), axis=-1)
    return (distance / (pack.radii[:, None] + pack.radii) - 1)[np.triu_indices(len(centres), 1)]


def test_equal_spheres_reach_random_close_packing():
    pack = mixed_pack(1.0, 1.0, 1.0, grains=100)
    assert 0.355 < pack.image(60).mean() < 0.375
    assert gaps(pack).min() > -0.002
    assert 5.5 < 2 * np.sum(gaps(pack) < 0) / 100 < 6.3  # six contacts hold a frictionless sphere


def test_the_seed_fixes_the_pack_and_rounding_errors_do_not_change_it():
    first, nudged, other = (
        jam(1 + error * np.arange(30), np.random.default_rng(seed))[0]
        for error, seed in [(0, 1), (1e-15, 1), (0, 2)]
    )
    assert_allclose(first, nudged, atol=1e-7)
    assert abs(first - other).max() > 0.1


@pytest.mark.parametrize(("porosity", "ratio"), [(0.36, 1), (0.41, 1.4)])
def test_loose_packs(porosity, ratio):
    pack = loose_pack(1e-4, porosity, size_ratio=ratio)
    assert_allclose(pack.image(60).mean(), porosity, rtol=0.01)
    assert_allclose(pack.specific_surface(), 3 * (1 - porosity) / 1e-4, rtol=0.02)
    assert_allclose(pack.radii.max() / pack.radii.min(), ratio, rtol=0.01)
    assert gaps(pack).min() > -0.01


def test_a_mixture_is_denser_than_either_size():
    pack = mixed_pack(1e-4, 3e-4, 0.3, grains=176)
    assert_allclose(np.sum(pack.radii[pack.radii == 1e-4] ** 3) / np.sum(pack.radii**3), 0.3)
    assert 0.26 < pack.image(60).mean() < 0.31
    assert gaps(pack).min() > -0.005


def test_cement_keeps_the_centres_and_sintering_keeps_the_volume():
    before, cemented = (cemented_pack(1e-4, porosity, grains=30) for porosity in (0.3, 0.1))
    assert_array_equal(before.centres, cemented.centres)
    assert_allclose((gaps(cemented).min() + 1) * cemented.radii[0], 1e-4, rtol=0.002)
    sintered = sintered_pack(1e-4, 0.1, grains=30)
    image = sintered.image(60)
    assert_array_equal(image, cemented.image(60))
    assert_allclose(image.mean(), 0.1, rtol=0.02)
    assert_allclose((~image).mean() * sintered.side**3 / 30, 4 / 3 * np.pi * 1e-12, rtol=0.005)


@given(st.floats(0.02, 0.38), st.floats(0, 1))
def test_two_overlapping_spheres_anywhere_in_the_cube(distance, x):
    centres = np.array([[x, 0.01, 0.99], [(x + distance) % 1, 0.01, 0.99]])
    pack, cap = SpherePack(centres, np.full(2, 0.2), 1.0), 0.2 - distance / 2
    assert_allclose(pack.specific_surface(), 4 * np.pi * 0.2 * (0.4 - cap), rtol=0.01)
    volume = 2 * np.pi * (4 * 0.2**3 - cap**2 * (0.6 - cap)) / 3
    assert_allclose(1 - pack.image(50).mean(), volume, rtol=0.02)


def test_a_sphere_that_overlaps_its_own_images():
    pack = SpherePack(np.full((1, 3), 0.3), np.array([0.6]), 1.0)
    assert_allclose(pack.specific_surface(), 4 * np.pi * 0.6 * (0.6 - 3 * 0.1), rtol=0.005)


def test_a_cube_cut_from_a_larger_pack_does_not_wrap():
    octant = SpherePack(np.zeros((1, 3)), np.array([0.8]), 1.0, periodic=False)
    assert_allclose(1 - octant.image(40).mean(), np.pi / 6 * 0.8**3, rtol=0.01)
    assert_allclose(octant.specific_surface(), np.pi / 2 * 0.8**2, rtol=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loose_pack(-1.0), "grain_radius"),
        (lambda: loose_pack(1.0, 39), "porosity must be from 0.35 to 0.5, not 39"),
        (lambda: loose_pack(1.0, grains=5), "grains"),
        (lambda: mixed_pack(3.0, 1.0, 0.5), "coarse_radius / fine_radius"),
        (lambda: mixed_pack(1.0, 3.0, 0.5, grains=40), "too few"),
        (lambda: sintered_pack(1.0, np.nan), "porosity"),
        (lambda: SpherePack(np.zeros((1, 3)), np.ones(1), 4.0).image(0), "grid"),
        (lambda: SpherePack(np.zeros((2, 3)), np.ones(1), 4.0).image(4), "centres must be"),
        (lambda: SpherePack(np.zeros((2, 3)), np.array([1, np.nan]), 4.0).image(4), "sphere 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_radius_may_be_an_array_of_one_number():
    assert loose_pack(np.array(1e-4), grains=20).side == loose_pack(1e-4, grains=20).side
