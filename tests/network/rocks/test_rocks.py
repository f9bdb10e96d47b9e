"""The experiments on made-up networks with known answers, and the stored table on the real ones."""

import argparse
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from porperm.cli import _rocks
from porperm.network import ExtractedNetwork, read_network, transport
from porperm.network.rocks import _experiments as ex
from porperm.network.rocks import measure_rocks
from porperm.units import MILLIDARCY

R, L, CIRCLE = 10e-6, 100e-6, 1 / (4 * math.pi)
HEADER = "sample,rock,group,porosity,permeability (m2),formation_factor\n"


def write_cube(folder, pore_radius=R, shape=CIRCLE, n=4):
    """Statoil files of a cubic lattice; each conduit is half throat, of radius R, and half pore."""
    number = {at: i for i, at in enumerate(itertools.product(range(n), repeat=3), 1)}
    links = [(-1, i) for at, i in number.items() if at[0] == 0]
    links += [(i, 0) for at, i in number.items() if at[0] == n - 1]
    for (at, i), step in itertools.product(number.items(), np.eye(3, dtype=int)):
        links += [(i, j) for j in [number.get(tuple(at + step))] if j]
    parts = {
        "node1": [(n**3, n * L, n * L, n * L)]
        + [(i, *(L * (x + 0.5) for x in at), 6) for at, i in number.items()],
        "node2": [(i, 30e-14, pore_radius, shape, 0) for i in number.values()],
        "link1": [(len(links),)] + [(i, *ends, R, shape, L) for i, ends in enumerate(links, 1)],
        "link2": [
            (i, *ends, L / 4, L / 4, L / 2 if min(ends) > 0 else L / 4, 1e-14, 0)
            for i, ends in enumerate(links, 1)
        ],
    }
    folder.mkdir(parents=True)
    for part, rows in parts.items():
        text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
        (folder / f"cube_{part}.dat").write_text(text)
    return folder


def measure_cube(tmp_path, **options):
    write_cube(tmp_path / "cube", **options)
    (tmp_path / "known.csv").write_text(HEADER + "cube,cube,made up,0.1,1e-13,30\n")
    return measure_rocks(tmp_path, tmp_path / "known.csv").iloc[0]


def test_assumptions_that_already_hold_cost_nothing(tmp_path):
    row = measure_cube(tmp_path)
    pipes = 144 + 32 / 2  # those to the reservoirs are half as long
    assert_allclose(row["conduit_porosity"], pipes * math.pi * R**2 * L / (4 * L) ** 3)
    for kind, change in itertools.product(("alone", "step"), ex.ASSUMPTIONS):
        assert_allclose(row[f"{kind}_{change.__name__}_k (m2)"], math.pi * R**4 / (8 * L**2), 1e-6)
        assert_allclose(row[f"{kind}_{change.__name__}_f"], L**2 / (math.pi * R**2), 1e-6)
    # A body-centred lattice has 3√3/4 nodes in a cube of one pipe length, and ours has 1.
    crowding = row["step_lattice_density_k (m2)"] / row["step_lattice_wiring_k (m2)"]
    assert_allclose(crowding, 3 * math.sqrt(3) / 4)
    assert_allclose(row["step_lattice_wiring_f"] / row["step_lattice_density_f"], crowding)


def test_pore_bodies_and_corners_cost_what_resistors_in_series_give(tmp_path):
    row = measure_cube(tmp_path, pore_radius=2 * R, shape=0.03)
    pipe = (4 + 1) / (2 + 1)  # Σr²/Σr over the two halves, in units of R
    k, f = row["network_k (m2)"], row["network_f"]
    assert_allclose(row["conduit_hydraulic_radius (m)"], pipe * R)
    assert_allclose(row["alone_no_bodies_k (m2)"] / k, pipe**4 * (1 + 1 / 16) / 2, 1e-6)
    assert_allclose(f / row["alone_no_bodies_f"], pipe**2 * (1 + 1 / 4) / 2, 1e-6)
    assert_allclose(row["alone_throats_only_k (m2)"] / k, (1 + 1 / 16) / 2, 1e-6)
    assert_allclose(row["alone_round_sections_f"] / f, CIRCLE / 0.03, 1e-6)
    assert_allclose(row["throat_area_ratio"], CIRCLE / 0.03)
    assert_allclose(row["step_round_sections_f"], L**2 / (math.pi * (pipe * R) ** 2), 1e-6)
    pores, throats = 64 * 30, 176  # their volumes, in 1e-14 m³
    expected = (pores + throats) / (pores / 2 + throats) * R
    assert_allclose(row["volume_hydraulic_radius (m)"], expected)


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    return read_network(write_cube(tmp_path_factory.mktemp("rocks") / "cube", n=6))


@settings(max_examples=10)
@given(seed=st.integers(0, 1000))
def test_each_change_keeps_what_it_promises_to(cube, seed):
    random = np.random.default_rng(seed)
    rough = {
        name: getattr(cube, name) * random.lognormal(0, 0.5, cube.radii.shape)
        for name in ("radii", "lengths")
    }
    network = ExtractedNetwork(**vars(cube) | rough)
    inside, radii, totals = ex.inner(network), ex.conduit_radii(network), network.lengths.sum(1)

    dealt = ex.shuffled(network, random)
    assert_allclose(np.sort(ex.conduit_radii(dealt)), np.sort(radii))
    assert_allclose(dealt.lengths.sum(1), totals)
    assert abs(np.corrcoef(ex.conduit_radii(dealt)[inside], radii[inside])[0, 1]) < 0.25

    even = ex.equal_lengths(network, random)
    assert_allclose(even.lengths.sum(1)[inside], totals[inside].mean())
    assert_allclose(ex.conduit_radii(even), radii)

    spread = ex.conduit_radii(ex.log_uniform(network, random))[inside]
    assert_allclose(ex.Pipes.of(spread), ex.Pipes.of(radii[inside]), 1e-4)
    gaps = np.diff(np.log(spread[np.argsort(radii[inside])]))
    assert_allclose(gaps, abs(gaps.mean()))

    thinned = ex.pruned(network, random)
    assert (~ex.inner(thinned)).sum() == round(0.8 * (~inside).sum())
    before, after = transport(network), transport(thinned)
    assert_allclose(after.coordination_number, 0.8 * before.coordination_number)
    assert after.permeability < before.permeability


@pytest.mark.parametrize(
    "text, message",
    [
        (HEADER + "cube,a,b,19.6,1e-13,30", "porosity of cube is '19.6'"),
        (HEADER + "cube,a,b,0.2,1286,30", r"permeability \(m2\) of cube is '1286'"),
        (HEADER + "cube,a,b,0.2,1e-13,", "formation_factor of cube is ''"),
        (HEADER + "cube,a,b,0,2,1e-13,30", "more cells than its header"),
        (HEADER + "cube,,b,0.2,1e-13,30", "each with its sample, rock and group"),
        (HEADER + "cube,a,b,0.2,1e-13,30\n" * 2, "names cube twice"),
        (HEADER + "other,a,b,0.2,1e-13,30", "no folder for other"),
        (HEADER.replace("m2", "mD") + "cube,a,b,0.2,12,30", r"columns permeability \(m2\)"),
        ("sigma," + HEADER + "1,cube,a,b,0.2,1e-13,30", "measured here: sigma"),
        (HEADER, "needs rows"),
        ("", "not a table of rocks"),
    ],
)
def test_a_bad_table_is_refused_by_name(tmp_path, text, message):
    write_cube(tmp_path / "cube")
    (tmp_path / "known.csv").write_text(text)
    with pytest.raises((ValueError, FileNotFoundError), match=message):
        measure_rocks(tmp_path, tmp_path / "known.csv")


def test_a_spreadsheets_semicolons_and_capitals_are_read(tmp_path):
    write_cube(tmp_path / "cube")
    text = f"{HEADER.upper()}cube,a,b,0.2,1e-13,30\n,,,,,\n".replace(",", ";")
    (tmp_path / "known.csv").write_text(text)
    table = measure_rocks(tmp_path, tmp_path / "known.csv")
    assert table.iloc[:, :6].to_numpy().tolist() == [["cube", "a", "b", 0.2, 1e-13, 30]]


def command(*words):
    parser = argparse.ArgumentParser()
    _rocks.add_arguments(parser)
    _rocks.run(parser.parse_args(map(str, words)))


def test_the_command_keeps_labels_names_what_it_skips_and_spares_its_input(tmp_path, capsys):
    write_cube(tmp_path / "007")
    (tmp_path / "unlisted").mkdir()
    known, out = tmp_path / "known.csv", tmp_path / "out.csv"
    known.write_text(HEADER + "007,NA,=1+1,0.1,1e-13,30\n")
    command(tmp_path, "--published", known, "--out", out)
    assert out.read_text().splitlines()[1].startswith("007,NA,'=1+1,0.1,1e-13,30,")
    assert "does not name them: unlisted." in capsys.readouterr().out
    with pytest.raises(ValueError, match="other than the published table"):
        command(tmp_path, "--published", known, "--out", known)


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_stored_table_is_what_the_command_writes(third_party, root, tmp_path):
    command(third_party / "networks", "--out", tmp_path / "rocks.csv")
    again, stored = pd.read_csv(tmp_path / "rocks.csv"), pd.read_csv(root / "data/rocks/rocks.csv")
    pd.testing.assert_frame_equal(again, stored, rtol=1e-4, atol=0)


def test_the_stored_table_agrees_with_the_owners_sheets(third_party, root):
    ours = pd.read_csv(root / "data/rocks/rocks.csv", index_col="sample").sort_index()
    theirs = pd.read_csv(third_party / "networks/imperial_results.csv", index_col=0).sort_index()
    assert list(ours.index) == list(theirs.index)
    assert_allclose(ours["porosity"], theirs["porosity (%)"] / 100)
    assert_allclose(ours["permeability (m2)"], theirs["k_image (mD)"] * MILLIDARCY, 1e-4)
    assert_allclose(ours["formation_factor"], theirs["F_image"])
    assert_allclose(ours["network_k (m2)"], theirs["k_network (mD)"] * MILLIDARCY, 0.02)
    assert_allclose(ours["network_f"], theirs["F_network"], 0.02)
