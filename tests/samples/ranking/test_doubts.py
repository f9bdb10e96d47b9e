"""Tables whose answer must carry a warning, or must survive an odd row."""

import numpy as np
import pandas as pd
import pytest

from porperm.models import petrophysics
from porperm.samples import compare
from porperm.units import MILLIDARCY


@pytest.fixture
def table(only):
    """Made up: log k is linear in porosity, with scatter."""
    only("constant", "log_linear", "winland", "timur_free")
    rng = np.random.default_rng(5)
    phi = rng.uniform(0.06, 0.28, 45)
    k = MILLIDARCY * 10 ** (17 * phi - 1.8 + rng.normal(0, 0.45, 45))
    return pd.DataFrame({"porosity": phi, "permeability": k})


@pytest.mark.parametrize("scatter", [0, 0.02])
def test_a_saturation_from_any_formula_in_k_is_set_aside(table, scatter):
    saturation = 0.45 - 0.09 * np.log10(table["permeability"] / MILLIDARCY)
    saturation += np.random.default_rng(0).normal(0, scatter, 45)
    result = compare(table.assign(irreducible_saturation=saturation.round(3)))
    assert ("falls in step with k" in str(result.cautions)) == (not scatter)
    assert result.best == ("timur_free" if scatter else "log_linear")


def test_a_header_that_names_a_formula_in_k_is_enough_unless_it_is_trusted(table, tmp_path):
    radius = np.random.default_rng(0).uniform(1, 9, 45)
    lab = table.assign(**{"Winland R35 (um)": radius, "HFU": list("abc") * 15})
    lab.to_csv(path := tmp_path / "lab.csv", index=False)
    options = {"columns": {"throat_radius": "Winland R35 (um)"}, "group": "HFU"}
    result = compare(path, **options)
    assert ["its header names" in caution for caution in result.cautions] == [True, True]
    assert "winland" in result.skipped and "group" not in result.predictions
    result = compare(path, **options, trust=["throat_radius", "group"])
    assert "winland" not in result.skipped and "group" in result.predictions


def test_an_r35_from_another_k_draws_a_reminder(table):
    gas = 1.2 * table["permeability"] + 0.1 * MILLIDARCY
    radius = petrophysics.winland_radius(table["porosity"], gas)
    radius *= np.random.default_rng(0).lognormal(0, 0.03, 45)
    assert "check that no input was computed" in repr(compare(table.assign(throat_radius=radius)))


def test_a_formation_factor_under_one_over_porosity_is_named(table):
    table["formation_factor"] = table["porosity"] ** -2
    assert not compare(table).cautions
    table.loc[7, "formation_factor"] = 2
    assert "F is under 1/porosity in 1 row (7)" in compare(table).cautions[0]


def test_a_porosity_of_one_costs_only_its_row(table):
    table.loc[7, "porosity"] = 1
    result = compare(table)
    assert set(result.held_out["row"]) == set(table.index) - {7}
    assert "Treated a porosity of 0 or 1 as missing in 1 row." in result.report
