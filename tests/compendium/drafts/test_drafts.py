"""Saving in Jupyter changes nothing that git tracks, and publishing can be taken back."""

import asyncio
import logging
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat.sign import NotebookNotary

from porperm.cli import main
from porperm.compendium.drafts import _load_jupyter_server_extension
from porperm.compendium.project import Notebook

NAME = "notebooks/paper/fig01_a.ipynb"
WORK = """\
import os, pathlib
assert count > 0
(out := pathlib.Path(os.environ["PORPERM_OUT"], "paper")).mkdir()
(out / "fig01.md").write_text(f"{count} {os.environ['PORPERM_CHANGES']}");"""


def git(*words):
    return subprocess.check_output(["git", *words], text=True)


@pytest.fixture
def save(write_notebook):
    """A checkout, and a function that opens a notebook in Jupyter, runs, edits and saves it."""
    write_notebook("count = 200", WORK)
    Path("figures/paper").mkdir(parents=True)
    Path("figures/paper/fig01.md").write_text("200 {}")
    Path(".gitignore").write_text("output/\n.ipynb_checkpoints/\n.stamps/\n*.run.ipynb\n")
    git("init", "-q")
    git("add", ".")
    notary = NotebookNotary(db_file=":memory:", secret=b"test")
    contents = AsyncLargeFileManager(root_dir=os.getcwd(), notary=notary)
    _load_jupyter_server_extension(SimpleNamespace(contents_manager=contents, log=logging.root))

    def save(source=None, name=NAME):
        model = asyncio.run(contents.get(name))
        cell, widget = model["content"].cells[1], "application/vnd.jupyter.widget-view+json"
        cell.outputs = [nbformat.v4.new_output("display_data", {widget: {"model_id": "0"}})]
        cell.source, cell.execution_count = source or cell.source, 7
        asyncio.run(contents.save(model, name))
        return asyncio.run(contents.get(name))["content"].cells[1]

    return save


def clean():
    return git("diff", "--name-only") + git("ls-files", "--others", "--exclude-standard") == ""


def test_saving_leaves_git_clean_and_reopens_without_dead_widgets(save, capsys):
    assert (save().execution_count, save().outputs) == (7, [])
    assert main(["publish"]) == 0 and "nothing is edited" in capsys.readouterr().out
    assert save("count = 3").source == "count = 3" and clean()
    assert main(["publish"]) == 0 and "count = 3" in capsys.readouterr().out
    assert main(["publish", "--discard", "paper/fig01"]) == 0 and save().source == "count = 200"
    assert main(["publish", "--undo"]) == 0 and save().source == "count = 3"


def test_the_users_own_notebook_is_saved_in_place(save):
    Path(own := "notebooks/paper/fig02.ipynb").write_bytes(Path(NAME).read_bytes())
    save("count = 3", own)
    assert "count = 3" in Path(own).read_text() and not Path("drafts").exists()


def test_a_newer_notebook_replaces_an_unedited_draft_and_is_not_lost_to_an_edited_one(save, capsys):
    def pull(old, new):
        Path(NAME).write_text(Path(NAME).read_text().replace(old, new))
        os.utime(NAME, (4e9, 4e9))

    save()
    pull("count = 200", "count = 400")
    assert save().source == "count = 400"
    save("count = 3")
    pull("count = 400", "count = 800")
    assert save().source == "count = 3"
    assert main(["publish", "paper/fig01"]) == 1 and "has changed" in capsys.readouterr().err
    assert "count = 800" in Path(NAME).read_text()


def test_publishing_is_whole_or_nothing_and_can_be_undone(save, capsys):
    save("count = -1")
    assert main(["publish", "paper/fig01"]) == 1 and clean() and save().source == "count = -1"

    save("count = 3")
    assert main(["publish", "paper/fig01"]) == 0
    figure = Path("figures/paper/fig01.md")
    assert figure.read_text() == "3 {}"
    metadata = Notebook(Path(NAME)).content["metadata"]
    assert (metadata["title"], metadata["porperm"]["parameters"]) == ("Mine", {"count": 3})

    figure.write_text("later work")
    assert main(["publish", "--undo"]) == 1 and "has changed since" in capsys.readouterr().err
    figure.write_text("3 {}")
    assert main(["publish", "--undo"]) == 0 and clean() and save().source == "count = 3"
    assert main(["publish", "--undo"]) == 1


def test_a_draft_is_run_only_when_asked_for_and_into_output(save, capsys):
    save("count = 3")
    assert main(["figures"]) == 0 and "has a draft, which is not used" in capsys.readouterr().err
    assert main(["figures", "--drafts"]) == 0
    assert Path("output/paper/fig01.md").read_text() == '3 {"count": 3}'
    assert Path("figures/paper/fig01.md").read_text() == "200 {}"


def test_a_notebook_edited_in_place_is_not_published_by_a_build(save, capsys):
    Path(NAME).write_text(Path(NAME).read_text().replace("count = 200", "count = 3"))
    assert main(["figures"]) == 0 and "porperm publish paper/fig01" in capsys.readouterr().err
    assert Path("output/paper/fig01.md").read_text() == '3 {"count": 3}'
    assert git("diff", "--name-only") == f"{NAME}\n"
