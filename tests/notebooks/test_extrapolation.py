"""A table that lies outside a notebook's range is still drawn, loudly and without a verdict."""

import pytest

from porperm.compendium import bootstrap
from porperm.compendium.project import notebooks


def test_fontainebleau_extrapolates_when_no_sample_is_in_range(run, tmp_path, monkeypatch):
    monkeypatch.setitem(bootstrap.__kwdefaults__, "draws", 20)  # no interval is looked at here
    rows = [f"0.{30 + n},{4000 + 900 * n},{9 - n / 2}" for n in range(6)]
    (path := tmp_path / "cores.csv").write_text("\n".join(["porosity,k (mD),FRF", *rows]))
    (notebook,) = notebooks(["bernabe2016/fig05"])
    with pytest.warns(UserWarning, match="ALL SAMPLES ARE EXTRAPOLATED"):
        record = run(notebook, data_file=str(path))
    assert len(record["variables"]["samples"]) == 6
    assert {claim["verdict"] for claim in record["claims"]} == {"inconclusive"}
