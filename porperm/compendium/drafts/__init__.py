"""Drafts, which keep what is tried in JupyterLab apart from what is published, and publishing.

This module is also a Jupyter Server extension. Not public API.
"""

from porperm.compendium.drafts._copies import Draft
from porperm.compendium.drafts._server import _load_jupyter_server_extension
from porperm.compendium.drafts._undo import undo, undoable
