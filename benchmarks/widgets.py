"""Time each slider, from its release to the finished PNG. Run: python benchmarks/widgets.py

Every control of every notebook is moved to both its ends, or through its menu. The time that the
browser takes to show it is not included.
"""

import contextlib
import io
import os
import tempfile
import time
from collections.abc import Iterator
from statistics import median
from typing import Any

import matplotlib as mpl

from porperm.compendium.project import Notebook, notebooks
from tools.in_process import run_in_process


def panels(notebook: Notebook) -> Iterator[Any]:
    """Run a notebook here, and give its live figures."""
    with contextlib.redirect_stdout(io.StringIO()):
        shown = run_in_process(notebook)["shown"]
    return (each for each in shown if hasattr(each, "controls"))


def moves(panel: Any) -> Iterator[tuple[float, float]]:
    """The processor and clock seconds of each move."""
    for control in panel.controls.values():
        start = control.value
        ends = getattr(control, "options", None) or (control.min, control.max)
        if hasattr(control, "base"):
            ends = [control.base**end for end in ends]
        for value in (*ends, start):
            if value != control.value:
                processor, clock = time.process_time(), time.perf_counter()
                control.value = value
                yield time.process_time() - processor, time.perf_counter() - clock


if __name__ == "__main__":
    mpl.use("agg")
    print("notebook: moves; median and worst processor seconds; median and worst clock seconds")
    with tempfile.TemporaryDirectory() as os.environ["PORPERM_OUT"]:
        for notebook in notebooks(["explore"]):
            if not any("widgets.live(" in "".join(cell["source"]) for cell in notebook.cells):
                continue
            for panel in panels(notebook):
                processor, clock = zip(*moves(panel), strict=True)
                figures = (f"{median(times):.2f} {max(times):.2f}" for times in (processor, clock))
                print(f"{notebook.path.stem:26}{len(clock):3}", *figures, sep="   ", flush=True)
