import json
from unittest.mock import Mock

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from porperm.compendium.plots.export import Export
from tools.in_process import run_in_process


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a notebook's code in this process, and give its record and its `variables`.

    Every artist is drawn, but in a rough picture: nbval lays it out, and runs the sliders.
    """
    rough = Export(formats=(), dpi=50).environment()
    for name, value in (rough | {"PORPERM_OUT": str(tmp_path)}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", Mock())
    monkeypatch.setattr(Figure, "get_tightbbox", lambda figure: figure.bbox_inches)
    monkeypatch.setattr("porperm.compendium.widgets.live", Mock())

    def run(notebook, **parameters):
        variables = run_in_process(notebook, **parameters)
        record = json.loads((tmp_path / f"{notebook.name}.json").read_text())
        return record | {"variables": variables}

    with plt.rc_context():
        yield run
