import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=30, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def third_party():
    """Other people's files, which may not be redistributed: see docs/contributing.md."""
    folder = Path(os.environ.get("PORPERM_THIRD_PARTY", ROOT.parent / "shared" / "third_party"))
    if not folder.is_dir():
        pytest.skip("no third-party files here: set PORPERM_THIRD_PARTY (docs/contributing.md)")
    return folder


@pytest.fixture(autouse=True)
def no_open_figures():
    """A figure that an earlier test left open must not reach this one."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
