"""What a comparison says: its equations, its verdict, and the rows and columns that it leaves."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from porperm.models import bernabe, channel, materials, petrophysics
from porperm.samples import compare, read_samples
from porperm.samples.ranking import _columns
from porperm.samples.ranking._algebra import LETTERS
from porperm.samples.ranking._candidates import CANDIDATES
from porperm.samples.ranking._computed_from_k import (
    computed_columns,
    computed_groups,
    named_after_k,
)
from porperm.samples.ranking._equations import write_equation
from porperm.samples.ranking._least_squares import Problem, predict
from porperm.samples.ranking._loading import Loaded, Origin
from porperm.samples.ranking._predictor import Fit
from porperm.units import MICROMETRE, MILLIDARCY

CASES = Path(__file__).parent / "cases"
pytestmark = pytest.mark.filterwarnings("error", "ignore::porperm.models.RangeWarning")
RANGES = {
    "porosity": (0.12, 0.3),
    "grain_radius": (5e-5, 2e-4),
    "hydraulic_radius": (5e-6, 3e-5),
    "pore_length": (1e-4, 3e-4),
    "formation_factor": (8, 200),
    "cementation_exponent": (1.5, 2.5),
    "coordination_number": (3.5, 8),
    "sigma": (0.2, 0.9),
    "aspect_ratio": (0.1, 0.9),
    "clay_fraction": (0.01, 0.15),
    "cec": (0.5, 6),
    "fine_fraction": (0.3, 1),
    "johnson_length": (1e-6, 1e-5),
    "breakthrough_radius": (1e-6, 1e-5),
    "throat_radius": (1e-6, 1e-5),
    "irreducible_saturation": (0.1, 0.6),
}


def made_up(*names, count=40, seed=0):
    """Independent columns, and a k that follows porosity with a scatter of 30 %."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({n: rng.uniform(*RANGES[n], count) for n in ("porosity", *names)})
    return table.assign(permeability=1e-9 * table["porosity"] ** 5 * rng.lognormal(0, 0.3, count))


def said(result):
    return " ".join(str(result).split())


def evaluate(equation, **symbols):
    """The k of an equation as it is printed."""
    names = {"max": np.maximum, "min": np.minimum, "log10": np.log10, "ln": np.log} | symbols
    names |= {"bernabe": bernabe, "materials": materials, "where": np.where}
    for line in reversed(equation.split("; ")):
        with np.errstate(invalid="ignore"):  # in the branch that is not taken
            exec(line.replace("^", "**").replace("if(", "where("), names)
    return names["k"]


@pytest.mark.parametrize("lab_units", [False, True])
@pytest.mark.parametrize(
    "absent",
    [
        "",
        "sigma aspect_ratio coordination_number cec throat_radius cementation_exponent",
        "hydraulic_radius pore_length formation_factor clay_fraction breakthrough_radius sigma",
        "formation_factor cementation_exponent aspect_ratio",
    ],
)
def test_every_printed_equation_gives_its_models_k(absent, lab_units):
    table = made_up(*(name for name in list(RANGES)[1:] if name not in absent.split()), count=8)
    own = _columns.checked_inputs(table, [])
    estimated = _columns.choose_estimates(own, [])
    inputs = own._replace(columns=_columns.with_estimates(own.columns, estimated))
    origins = Loaded(table, None, None, None).origins
    if lab_units:
        lab = {"m2": ("mD", MILLIDARCY), "fraction": ("%", 0.01), "m": ("um", MICROMETRE)}
        origins |= {n: Origin("", *lab[o.unit], False) for n, o in origins.items() if o.unit in lab}
        origins["grain_radius"] = Origin("", "mm", 0.5e-3, True)
    symbols = {LETTERS.get(n, n): column / origins[n].factor for n, column in own.columns.items()}
    models, skipped = _columns.runnable(inputs)
    assert absent or not skipped
    rng = np.random.default_rng(0)
    for model in models:
        point = rng.uniform(0.45, 0.55, (1, len(model.parameters)))
        fit = Fit(Problem(model, inputs.columns, np.zeros(8), 0), None, point, None)
        equation, _ = write_equation(fit, estimated, origins)
        k = evaluate(equation, d=symbols["R"], **symbols) * origins["permeability"].factor
        assert_allclose(k, predict(model, inputs.columns, point, 8)[0], 0.01, err_msg=equation)


@pytest.mark.parametrize("exponent", [0, 0.4])
def test_a_printed_equation_is_0_under_the_threshold_whatever_the_exponent(exponent):
    (model,) = [model for model in CANDIDATES if model.name == "korvin"]
    columns = {"porosity": np.array([0.05, 0.3]), "clay_fraction": np.array([0.5, 0.02])}
    point = np.array([[0.5, 0.5, exponent]])
    fit = Fit(Problem(model, columns, np.zeros(2), 0), None, point, None)
    equation, _ = write_equation(fit, (), Loaded(pd.DataFrame(), None, None, None).origins)
    k = evaluate(equation, phi=columns["porosity"], clay=columns["clay_fraction"])
    assert k[0] == 0
    assert_allclose(k, predict(model, columns, point, 2)[0], 0.001)


def test_the_answer_comes_first_in_the_tables_own_units(only, tmp_path):
    only("constant", "power_law", "kozeny_carman_grains", "ssj", "korvin")
    table = made_up("grain_radius")
    phi, d = 100 * table["porosity"], 2e3 * table["grain_radius"]
    noise = np.random.default_rng(1).lognormal(0, 0.2, 40)
    k = channel.kozeny_carman(phi / 100, d / 2e3, percolation_porosity=0.05) * noise
    lab = {"Porosity (%)": phi, "Grain diameter (mm)": d, "k (D)": k / MILLIDARCY / 1000}
    pd.DataFrame(lab).to_csv(tmp_path / "lab.csv", index=False)
    result = compare(tmp_path / "lab.csv")
    title, equation, symbols, score = str(result).splitlines()[:4]
    assert title.startswith("Best model: kozeny_carman_grains")
    assert symbols == "  with k in D, phi the porosity in % and d the grain diameter in mm."
    expected = result.predictions["predicted"] / MILLIDARCY / 1000
    assert_allclose(evaluate(equation.strip(), phi=phi, d=d), expected, rtol=0.002)
    held_out = result.held_out[result.held_out["model"] == result.best]
    r_squared = 1 - np.mean(np.log(held_out["predicted"] / k) ** 2) / np.log(k).var(ddof=0)
    assert_allclose(result.ranking["r_squared"][0], r_squared, atol=0.003)
    assert f"factor {result.ranking['misfit_factor'][0]:.2f}, R² {r_squared:.2f}" in score
    lines = str(result).splitlines()
    (not_run,) = [line for line in lines if "Not run" in line or "formation_factor" in line]
    assert lines.index("What was read") < lines.index(not_run) and "2 models" in not_run
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_the_constant_is_the_geometric_mean_of_each_group(only):
    only("constant", "power_law")
    table = made_up().assign(zone=list("ab") * 20)
    table["permeability"] *= np.tile([1, 3], 20)
    found = compare(table, group="zone").parameters.query("model == 'constant'")
    means = np.exp(np.log(table["permeability"]).groupby(table["zone"]).mean())
    assert_allclose(found["value"], means, rtol=0.005)


@pytest.mark.parametrize(
    ("slope", "scatter", "step", "verdict"),
    [
        (0, 1.3, 0, "Nothing predicts well: "),
        (8, 1.3, 1, "Nothing predicts well: the best model explains only "),
        (0, 1.3, 5, "Only the groups predict k: "),
        (80, 2.5, 0, "Nothing predicts well: even the best model is typically off"),
        (30, 0.001, 0, "The fit is closer than k can be measured"),
        (30, 0.5, 1, "Best model: log_linear"),
    ],
)
def test_it_says_when_nothing_predicts_well(only, slope, scatter, step, verdict):
    only("constant", "log_linear")
    table = made_up(count=300).assign(zone=[0, 1] * 150)
    noise = np.random.default_rng(2).normal(0, scatter, 300)
    table["permeability"] = 1e-21 * np.exp(slope * table["porosity"] + step * table["zone"] + noise)
    assert said(compare(table, group="zone")).startswith(verdict)


def test_a_porosity_that_never_varies_ranks_nothing():
    result = compare(CASES / "14_one_porosity_value.csv")
    assert result.ranking["model"].tolist() == ["constant"]
    assert said(result).startswith("No model can be ranked")
    assert "porosity never varies: it is 31 % in all 8 plugs" in said(result)
    assert result.skipped["log_linear"] == "porosity that varies"


def test_pure_clay_drops_out_of_korvins_model_only():
    result = compare(CASES / "02_pure_clay_end_member.csv")
    samples = result.ranking.set_index("model")["samples"]
    assert samples.pop("korvin") == samples.pop("goode_sen") == 7 and set(samples) == {8}
    assert "Left row 9 out of korvin only" in said(result)
    assert "Left row 2 out of goode_sen only" in said(result)
    assert result.predictions["predicted"].notna().all()


def test_a_model_gains_nothing_by_missing_hard_rows_and_costs_the_others_nothing(only):
    only("constant", "power_law", "winland")
    table = made_up("throat_radius")
    table.loc[:3, "permeability"] *= [1e3, 1e-3, 1e3, 1e-3]
    table.loc[:3, "throat_radius"] = np.nan
    ranking = compare(table).ranking.set_index("model")
    alone = compare(table.drop(columns="throat_radius")).ranking.set_index("model")
    columns = ["misfit_factor", "r_squared", "samples"]
    assert_allclose(ranking.loc[alone.index, columns], alone[columns])
    ours, theirs = ranking.loc["winland"], ranking.loc["power_law"]
    assert ours["samples"] == 36 and ours["own_misfit_factor"] < theirs["misfit_factor"] / 1.7
    assert ours["misfit_factor"] > ours["own_misfit_factor"] * 1.6


@settings(max_examples=25)
@given(st.sampled_from(list(RANGES)[1:]), st.sampled_from([0.0, 1.0, np.nan]))
def test_no_end_member_stops_a_model_that_takes_it(name, value):
    table = made_up(*list(RANGES)[1:], count=8)
    if (name == "formation_factor" and value == 0) or (name in _columns.LENGTHS and value == 1):
        value = np.nan  # those are impossible
    table.loc[0, name] = value
    inputs = _columns.checked_inputs(table, [])
    for model in _columns.runnable(inputs)[0]:
        taken = _columns.takes(model, inputs.columns, inputs.measured)
        assert taken[1:].all() and (taken[0] or name in model.needs)
        columns = {n: inputs.columns[n][taken] for n in model.needs}
        point = np.full((1, len(model.parameters)), 0.5)
        assert np.isfinite(predict(model, columns, point, taken.sum())).all()


@pytest.mark.parametrize(
    ("model", "truth", "law"),
    [
        ("timur", [0.3], lambda p, s, r: 0.3 * (100 * p) ** 4.4 / (100 * s) ** 2 * MILLIDARCY),
        ("coates", [7], lambda p, s, r: ((100 * p / 7) ** 2 * (1 - s) / s) ** 2 * MILLIDARCY),
        ("timur_free", [1e-12, 2, 3], lambda p, s, r: 1e-12 * p**2 / s**3),
        ("winland", [1e-13, 1.5, 1.2], lambda p, s, r: 1e-13 * p**1.5 * (r * 1e6) ** 1.2),
        ("katz_thompson_archie", [2.2, 30], lambda p, s, r: r**2 * p**2.2 / 30),
    ],
)
def test_each_practitioners_model_recovers_its_own_law(only, model, truth, law):
    only("power_law", "timur", "coates", "timur_free", "winland", "katz_thompson_archie")
    table = made_up("irreducible_saturation", "throat_radius", count=100)
    noise = np.random.default_rng(1).lognormal(0, 0.1, 100)
    result = compare(table.assign(permeability=law(*table.to_numpy().T[:3]) * noise))
    tied = result.ranking.set_index("model")["tied"]
    assert tied[model] and not tied["power_law"] and not result.cautions
    assert_allclose(result.parameters.query("model == @model")["value"], truth, rtol=0.12)


def test_a_throat_size_cuts_the_misfit_on_the_arab_d(third_party):
    path = third_party / "core_tables/mapinv_reference_data_Rosetta.xlsx"
    result = compare(path, {"throat_diameter": "Mode:um"})
    misfit = result.ranking.set_index("model")["misfit_factor"]
    assert result.best == "winland" and not result.cautions
    assert_allclose(misfit[["power_law", "winland"]], [6.0, 2.5], rtol=0.1)


def test_archies_m_is_reported_for_a_measured_f_only(only):
    only("power_law")
    table = made_up().assign(zone=list("ab") * 20)
    f = table["porosity"] ** -np.tile([1.8, 2.2], 20)
    result = compare(table.assign(formation_factor=f), group="zone")
    assert_allclose(result.archie[["m", "a", "free_m"]][1:], [[1.8, 1, 1.8], [2.2, 1, 2.2]])
    assert result.archie["low"][0] < 2 < result.archie["high"][0] and "b: m = 2.20" in said(result)
    assert compare(table.assign(cementation_exponent=2.0)).archie.empty


def scattered(count, seed):
    """Porosity and k as a laboratory would round them, and the two before rounding."""
    rng = np.random.default_rng(seed)
    phi = rng.uniform(0.06, 0.3, count)
    k = 1e-10 * phi**4 * rng.lognormal(0, 1.3, count)
    rounded = [float(f"{x:.3g}") * MILLIDARCY for x in k / MILLIDARCY]
    return pd.DataFrame({"porosity": phi.round(3), "permeability": rounded}), phi, k


def pittman(phi, k):
    return 1e-6 * 10**0.255 * (k / MILLIDARCY) ** 0.565 / (100 * phi) ** 0.523


@pytest.mark.parametrize("count", [12, 150])
@pytest.mark.parametrize(
    ("name", "formula", "decimals"),
    [
        ("throat_radius", petrophysics.winland_radius, 7),
        ("throat_radius", lambda p, k: petrophysics.winland_radius(p, k) / 2, 9),
        ("throat_radius", pittman, 8),
        ("hydraulic_radius", petrophysics.flow_zone_indicator, 8),
        ("grain_radius", lambda p, k: np.sqrt(k / channel.kozeny_carman(p, 1)), 7),
        ("irreducible_saturation", lambda p, k: 1 / (1 + np.sqrt(k / MILLIDARCY) / 100 / p**2), 2),
    ],
)
def test_a_column_computed_from_k_is_found_by_its_values(name, formula, decimals, count):
    for seed in range(5):
        table, phi, k = scattered(count, seed)
        measured = formula(phi, k * np.random.default_rng(seed + 9).lognormal(0, 0.4, count))
        for values, found in ((formula(phi, k), [name]), (measured, [])):
            inputs = _columns.checked_inputs(table.assign(**{name: values.round(decimals)}), [])
            assert list(computed_columns(inputs, {})) == found


def test_a_computed_column_is_not_used_even_where_it_only_fills_gaps(only):
    only("constant", "power_law", "winland")
    table, phi, k = scattered(60, 0)
    noise = np.random.default_rng(1).lognormal(0, 0.4, 60) ** (np.arange(60) % 2)
    table["throat_radius"] = petrophysics.winland_radius(phi, k) * noise
    result = compare(table)
    assert result.best == "power_law" and result.skipped["winland"] == "throat_radius"
    assert "Caution. Did not use throat_radius: it follows Winland's R35" in said(result)
    assert compare(table, trust=["throat_radius"]).best == "winland"


def test_names_of_what_is_computed_from_k():
    computed = ["FZI (um)", "R35_Winland", "WinlandR35", "Swirr (Timur)", "Flow units", "HFU2"]
    assert all(map(named_after_k, computed))
    assert not any(map(named_after_k, ["R35 (um)", "Unit", "Zone", "Hydraulic radius", "Higher"]))


def test_classes_cut_from_k_are_not_groups_but_rock_types_are(only):
    only("constant", "power_law")
    table, phi, k = scattered(120, 0)
    classes = pd.qcut(petrophysics.flow_zone_indicator(phi, k), 4, labels=False)
    result = compare(table.assign(rock=classes), group="rock")
    assert "adjoining ranges of the FZI" in said(result) and "group" not in result.predictions
    assert "group" in compare(table.assign(rock=classes), group="rock", trust="group").predictions
    for decades in (0, 1, 2, 3, 4, 5):  # between the rock types, which overlap less and less
        rocks = np.arange(120) % 2
        apart = table.assign(permeability=k * 10.0 ** (-decades * rocks))
        assert computed_groups(_columns.checked_inputs(apart, []), rocks, "rock") is None


def test_the_example_cores_are_the_measured_plugs(root):
    example = read_samples(root / "data/examples/cores.csv")
    source = read_samples(root / "data/measured/shaly_sand_ast02.csv")
    assert list(example) == list(source) and list(example.pop("sample")) == list(source["sample"])
    assert_allclose(example, source[list(example)], rtol=0.005)  # three figures, in other units


def test_every_model_is_in_the_manual(root):
    page = (root / "docs/comparing.md").read_text(encoding="utf-8")
    assert [model.name for model in CANDIDATES if f"| `{model.name}` |" not in page] == []
