import pandas as pd
import pytest
from numpy.testing import assert_allclose

from porperm import read_samples
from porperm.voxel import read_packs
from porperm.voxel.packs._campaign import _solve
from porperm.voxel.packs._plan import convergence_plan, plan


@pytest.fixture(scope="module")
def path(root):
    return root / "data" / "simulated" / "packs.csv"


@pytest.fixture
def stored(path):
    return read_packs(path)


@pytest.fixture
def first_format(root):
    """tests/formats holds files as that format wrote them. Never regenerate them."""
    return root / "tests/formats/packs_v1.csv"


def test_a_stored_row_is_recomputed(stored):
    """Rounding moves the grains by under 1e-10 of the cube, and the solver stops within 1e-3."""
    row = next(row for row in plan() if row["sample"] == "sintered-02")
    expected = stored.set_index("sample").loc["sintered-02"].dropna().drop("material")
    assert_allclose(
        pd.Series(_solve(row))[expected.index].astype(float), expected.astype(float), 2e-3
    )


@pytest.mark.parametrize(("name", "rows"), [("packs", plan), ("convergence", convergence_plan)])
def test_the_tables_are_as_planned(path, name, rows):
    planned = pd.DataFrame(rows())
    stored = read_packs(path.with_stem(name))[planned.columns]
    pd.testing.assert_frame_equal(stored, planned, check_dtype=False, rtol=1e-5, atol=0)


def test_every_sample_is_a_large_pack_of_its_own(stored):
    assert stored["seed"].is_unique
    assert stored["grains"].min() >= 400
    sizes = stored["fine_radius"].fillna(stored["grain_radius"])
    assert (sizes.groupby(stored["material"]).nunique() == 1).all()


def test_every_name_of_format_1_can_still_be_asked_for(first_format):
    assert set(read_packs(first_format)["sample"]) <= {row["sample"] for row in plan()}


def test_every_sample_is_physical(stored):
    assert (stored["connected_porosity"] <= stored["porosity"]).all()
    assert (stored["formation_factor"] > (3 - stored["porosity"]) / (2 * stored["porosity"])).all()
    assert (stored["johnson_length"] < stored["hydraulic_radius"]).all()
    ratio = stored["johnson_length"] ** 2 / (stored["permeability"] * stored["formation_factor"])
    loose = ~stored["material"].isin(["sintered", "cemented"])
    assert ratio.between(2, 12).all()  # 8 for equal pipes
    assert (ratio[loose] > 4).all()


def test_f_and_lambda_have_converged_down_to_the_lowest_porosity(path):
    """From the samples' own resolution on, each series is within 2 and 10 % of its finest grid."""
    table = read_packs(path.with_stem("convergence")).query("material != 'array'")
    for _, rows in table.groupby(table["sample"].str.rpartition("-")[0]):
        finest, finer = rows.iloc[-1], rows.iloc[1:]
        assert_allclose(finer["formation_factor"], finest["formation_factor"], rtol=0.02)
        assert_allclose(finer["johnson_length"], finest["johnson_length"], rtol=0.1)


def test_read_samples_reads_it(path, stored):
    samples = read_samples(path)
    for name in ("porosity", "permeability", "formation_factor", "grain_radius"):
        assert_allclose(samples[name], stored[name])


def test_a_pack_table_of_format_1_opens_whole(first_format):
    samples = read_samples(first_format)
    assert len(samples) == 102
    first = samples[["porosity", "permeability", "formation_factor", "grain_radius"]].iloc[0]
    assert_allclose(first, [0.390107, 8.69449e-16, 3.73258, 5e-07])
    written = pd.read_csv(first_format).rename(columns=lambda header: header.split()[0])
    table = read_packs(first_format)
    pd.testing.assert_frame_equal(table[written.columns], written, check_dtype=False, atol=0)
    assert table["coordination_number"].isna().all()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda old, new: pd.concat([pd.read_csv(old), pd.read_csv(new)]).to_csv(), "mixes rows"),
        (lambda old, new: new.read_text() + old.read_text().partition("\n")[2], "another version"),
        (lambda old, new: old.read_text() + new.read_text().partition("\n")[2], "not a table"),
        (lambda old, new: old.read_text().replace(",1\n", ",3\n"), "newer porperm"),
        (lambda old, new: old.read_text()[:-30], "cut off in row 103"),
        (
            lambda old, new: old.read_text().replace("3.73258", "?"),
            "row 2: formation_factor is '.'",
        ),
        (lambda old, new: old.read_text().replace("(m2)", "(mD)"), "no column 'permeability"),
        (lambda old, new: "", "not a table"),
    ],
)
def test_a_mixed_or_damaged_table_is_refused(first_format, path, tmp_path, spoil, message):
    (tmp_path / "spoilt.csv").write_text(spoil(first_format, path))
    with pytest.raises(ValueError, match=message):
        read_packs(tmp_path / "spoilt.csv")
