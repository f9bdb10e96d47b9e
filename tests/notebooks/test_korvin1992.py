"""Korvin's notebooks on the smallest tables that they accept."""

from porperm.compendium.project import notebooks


def test_three_samples_are_fitted_and_not_cross_validated(run, tmp_path):
    (path := tmp_path / "cores.csv").write_text(
        "porosity,k (mD),grain_radius (um),clay_fraction\n"
        "0.25,900,100,0.02\n0.2,200,100,0.08\n0.15,20,100,0.15\n"
    )
    record = run(notebooks(["korvin1992/fig09"])[0], data_file=str(path))
    share = record["claims"][0]
    assert share["ours"].startswith("1 (") and share["verdict"] == "inconclusive"
    assert record["finding"] == ""
