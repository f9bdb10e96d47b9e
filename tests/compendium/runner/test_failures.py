"""Runs that end badly, and what an earlier run leaves behind."""

import gc
from pathlib import Path

import psutil
import pytest

from porperm.cli import main

WRITE = """\
import os, pathlib
(out := pathlib.Path(os.environ["PORPERM_OUT"], "paper")).mkdir()
(out / "{}.md").write_text(str(fail))
"""


@pytest.mark.filterwarnings("error::ResourceWarning")
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_each_way_of_not_finishing_fails_and_keeps_its_notebook(write_notebook, capsys):
    endings = {
        "fig01": ("raise SystemExit", "failed in cell 4"),
        "fig02": ("os._exit(0)", "The kernel died"),
        "fig03": ("(out / 'fig03.md').unlink()", "handed in no figure or table"),
        "fig04": ("if fail: 1 / 0", "ZeroDivisionError"),
    }
    for name, (ending, _) in endings.items():
        write_notebook("fail = True", WRITE.format(name), ending, "pass", name=name)
    assert main(["figures", "-j", "2"]) == 1
    errors = {part[:5]: part for part in capsys.readouterr().err.split("FAILED paper/")}
    for name, (_, message) in endings.items():
        assert message in errors[name] and f"failed/paper/{name}.run.ipynb" in errors[name]
    assert '"traceback"' in Path("figures/failed/paper/fig04.run.ipynb").read_text()
    assert not Path("figures/paper").exists()
    gc.collect()  # which finds any event loop or socket that was left open
    assert not [p for p in psutil.Process().children() if "_template.py" in str(p.cmdline())]

    assert main(["figures", "paper/fig04", "--out", "figures", "-p", "fail", "false"]) == 0
    assert not Path("figures/failed/paper/fig04.run.ipynb").exists()
    assert Path("figures/paper/fig04.run.ipynb").exists()
    write_notebook("fail = False", WRITE.format("fig04"), name="fig04")
    assert main(["figures", "paper/fig04.svg"]) == 1
    assert "does not make fig04.svg, only fig04.md\n" in capsys.readouterr().err


def test_the_list_shows_items_and_the_parameters_of_one(write_notebook, capsys):
    write_notebook("radius: float = 1e-06  # in m")
    assert main(["figures", "--list", "paper/fig01"]) == 0
    assert (
        capsys.readouterr().out == "paper/fig01  Does it work?\n  radius: float = 1e-06  # in m\n"
    )
