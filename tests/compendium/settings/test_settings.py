"""The shapes of parameters, and noticing that they are not the published ones."""

import json
from pathlib import Path

import matplotlib as mpl
import nbformat
import numpy as np
import papermill
import pytest

from porperm.compendium import settings
from porperm.compendium.project import Notebook, notebooks
from porperm.compendium.runner import assign, gather
from tools.in_process import run_in_process

PARAMETERS = """\
count: int = 200  # networks a point
scale: float = 1.0  # in µm, if x = 1
fit = True
size: int = None
label = ""
data_file: str = ""
sigmas = [0.1, 0.3]
fit_range = [0.05, 0.2]
point: tuple[float, float] = (1, 2)
groups = [[1, 2], [3, 4]]
sizes = {"sc": [8, 20]}"""
TABLE = """\
import pandas as pd
from porperm import compendium as pc
item = pc.Item("paper/fig01", pc.COMPUTED)
for scale in (5, 6):
    pass"""
HAND_IN = "item.table(pd.DataFrame({'n': [1]}))\nitem.report()"


@pytest.fixture
def path(write_notebook, monkeypatch):
    monkeypatch.setenv("PORPERM_OUT", "out")
    with mpl.rc_context():
        yield write_notebook(PARAMETERS, TABLE, HAND_IN)


def given(**forms):
    return assign(gather(**forms), notebooks())[0]


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("count", "1e3", 1000),
        ("size", "None", None),
        ("label", "007", "007"),
        ("sigmas", "0.5", [0.5]),
        ("point", "3,4.5", [3, 4.5]),
        ("groups", "(1,2),(5,6),(7,8)", [[1, 2], [5, 6], [7, 8]]),
        ("sizes", "{bcc: (4, 6)}", {"bcc": [4, 6]}),
    ],
)
def test_values(path, name, text, value):
    assert repr(given(pairs=[(name, text)])) == repr({name: value})


@pytest.mark.parametrize(
    "pair",
    [
        *("fit_range 0.1", "fit_range 0.2,0.1", "fit_range 1,2,3", "point 1", "groups [[1,2],[3]]"),
        *("count 2.5", "count true", "count None", "scale nan", "size big", "sigmas [a]"),
        *("sizes 3", "sizes {sc:a}", "data_file absent"),
    ],
)
def test_a_wrong_shape_is_refused_by_name(path, pair):
    with pytest.raises(ValueError, match=f"^{pair.split()[0]} (takes|is)"):
        given(pairs=[pair.split()])


def test_yaml_and_files_overrule_each_other_as_in_papermill(path):
    Path("2024").touch()
    Path("a.yaml").write_bytes(b"\xef\xbb\xbfcount: 1\r\nsize: 1\r\nscale: 1e-12\r\nfit: no\r\n")
    yamls = ["{count: 2, size: 2, label: 2020-01-01, data_file: '2024'}"]
    assert given(files=[Path("a.yaml")], yamls=yamls, pairs=[("count", "3")]) == {
        "count": 3,
        "size": 2,
        "scale": 1e-12,
        "fit": False,
        "label": "2020-01-01",
        "data_file": str(Path.cwd() / "2024"),
    }
    for text in ("count", "count: [1"):
        with pytest.raises(ValueError, match=r"not YAML|name: value"):
            given(yamls=[text])


def recorded():
    changed = json.loads(Path("out/paper/fig01.json").read_text()).get("parameters")
    assert ("Not the published settings" in Path("out/paper/fig01.md").read_text()) == bool(changed)
    return changed


def test_equal_values_and_reused_names_are_no_change(path):
    run_in_process(Notebook(path), sigmas=np.array([0.1, 0.3]), point=[1.0, 2.0])
    assert recorded() is None


def test_an_edited_parameters_cell_is_seen_by_the_kernel_and_the_runner(path):
    path.write_text(path.read_text().replace("= 200", "= 3"))
    run_in_process(Notebook(path))
    assert recorded() == settings.changes(Notebook(path), {}) == {"count": 3}
    assert settings.changes(Notebook(path), {"count": 200}) == {}


def test_values_changed_by_hand_are_seen_even_if_put_back(path):
    names = {"_ih": []}  # IPython's history
    for cell in (PARAMETERS, "count = 3\nscale = 2", TABLE, "count = 200\nsigmas.pop()", HAND_IN):
        names["_ih"].append(cell)
        exec(cell, names)
    assert recorded() == {"count": 3, "scale": 2, "sigmas": [0.1]}


def test_an_injected_cell_counts_and_is_checked(path):
    def run(**parameters):
        papermill.execute_notebook(
            nbformat.read(path, 4), "run.ipynb", parameters, prepare_only=True, **python
        )
        path.write_bytes(Path("run.ipynb").read_bytes())
        run_in_process(Notebook(path), _ih=Notebook(path).code())

    python = {"kernel_name": "python3", "language": "python"}
    run(count=3)
    assert recorded() == settings.changes(Notebook(path), {}) == {"count": 3}
    with pytest.raises(ValueError, match="fit takes a value like True, not 'false'"):
        run(fit="false")


@pytest.mark.parametrize(
    ("new", "edited"), [("for scale in (5,6,):  # why", False), ("for scale in (5, 7):", True)]
)
def test_code_is_edited_only_if_it_does_something_else(path, new, edited):
    path.write_text(path.read_text().replace("for scale in (5, 6):", new))
    assert bool(settings.changes(Notebook(path), {})) == edited


def test_a_parameters_cell_that_computes_is_named(path):
    path.write_text(path.read_text().replace("= 200", "= 2 * size"))
    with pytest.raises(ValueError, match=r"paper/fig01 may only .* `count: int = 2 \* size`"):
        settings.declared(Notebook(path))
