"""The verdicts of Bernabé et al. (2011) follow a user's table, both ways."""

import numpy as np
import pandas as pd
import pytest

from porperm.compendium.project import notebooks
from porperm.models import bernabe, materials


@pytest.fixture
def verdicts(run, tmp_path):
    """Run an item on made-up samples, and give its verdicts in order."""

    def judge(item, k, f, **columns):
        scatter = np.random.default_rng(0).lognormal(0, 0.03, len(k))
        table = {"permeability (m2)": k * scatter, "formation_factor": f, "grain_radius (m)": 1e-4}
        pd.DataFrame(table | columns).to_csv(path := tmp_path / "cores.csv", index=False)
        record = run(notebooks([f"bernabe2011/{item}"])[0], data_file=str(path))
        return [claim["verdict"] for claim in record["claims"]]

    return judge


@pytest.mark.parametrize(
    ("asphericity", "count", "expected"),
    [
        (1.1, 12, ["agrees", "agrees"]),
        (1.6, 12, ["differs", "agrees"]),
        (1.1, 3, ["inconclusive", "inconclusive"]),
    ],
)
def test_sorted_grains_are_judged_without_the_packs_excuse(verdicts, asphericity, count, expected):
    porosity = np.linspace(0.37, 0.41, count)
    rock = materials.sorted_grains_2011(porosity, 1e-4, asphericity=asphericity)
    k, f = bernabe.permeability(*rock), bernabe.formation_factor(*rock)
    assert verdicts("table2", k, f, porosity=porosity)[:2] == expected


@pytest.mark.parametrize(("assumption", "mends_k"), [(1, "differs"), (3, "agrees")])
def test_mixtures_show_the_assumption_that_made_them(verdicts, assumption, mends_k):
    m1 = np.linspace(0.3, 0.9, 12)
    porosity = materials.mixture_porosity(m1)
    rock = materials.binary_mixture(porosity, 1e-4, 3e-4, m1, assumption=assumption)
    k, f = bernabe.permeability(*rock), bernabe.formation_factor(*rock)
    assert verdicts("table3", k, f, porosity=porosity, fine_fraction=m1)[1] == mends_k


def test_a_measured_formation_factor_lets_fontainebleau_be_judged(verdicts):
    porosity = np.r_[np.linspace(0.047, 0.051, 6), np.linspace(0.2, 0.22, 6)]
    rock = materials.fontainebleau_2011(porosity)
    k, f = bernabe.permeability(*rock), bernabe.formation_factor(*rock)
    assert verdicts("fig06", k, f, porosity=porosity)[:3] == ["agrees"] * 3


@pytest.mark.parametrize("item", ["fig08", "fig09"])
@pytest.mark.filterwarnings("ignore:ONLY 4 OF")
def test_a_range_between_the_packs_is_widened_aloud(run, item):
    with pytest.warns(UserWarning, match=r"widened to \[0.142, 0.15\]"):
        record = run(notebooks([f"bernabe2011/{item}"])[0], porosity_range=[0.142, 0.145])
    assert record["variables"]["porosity_range"] == [0.142, 0.15] and record["claims"]
