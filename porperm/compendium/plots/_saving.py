"""Saving a figure repeatably: as it was drawn, or as a journal asks."""

import io
import re
import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox
from PIL import Image

from porperm._files import replacing
from porperm._words import listed
from porperm.compendium.plots import _glyphs, _lettering, _restack
from porperm.compendium.plots._legibility import SMALLEST
from porperm.compendium.plots._style import plain
from porperm.compendium.plots.export import Export

_NO_DATE = {"png": {"Software": None}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_COLUMN = 120  # mm; anything narrower is one column of a page


def save_figure(figure: Figure, stem: Path, export: Export | None = None, footer: str = "") -> str:
    """Write STEM.png and the export's formats, with no date in them.

    Returns
    -------
    What is wrong with the figure at the export's width or in its font, if anything is
    """
    export = export or Export()
    if export.font or export.style:
        _glyphs.scripts_to_formulas(figure)
    # Hinted text is wider at some resolutions than at others, and would not fit where it was put.
    hinting: dict[Any, Any] = {"text.hinting": "no_hinting"} if export.width else {}
    with mpl.rc_context(hinting), _glyphs.missing_glyphs() as missing:
        files, complaint = _files(figure, export, footer)
    if missing:
        complaint = "; ".join(filter(None, (complaint, f"the font lacks {' '.join(missing)}")))
    for name, content in files.items():
        with replacing(stem.with_name(f"{stem.name}.{name}")) as scratch:
            scratch.write_bytes(content)
    return complaint


def _files(figure: Figure, export: Export, footer: str) -> tuple[dict[str, bytes], str]:
    complaint = ""
    if export.width:
        figure, box, complaint = _set_to_width(figure, export.width, footer)
    else:
        if footer:
            lines = plain(textwrap.fill(footer, int(figure.get_figwidth() * 19)))
            figure.text(0.01, -0.01, lines, va="top", fontsize=6.5, color="0.3")
        if figure.axes and (engine := figure.get_layout_engine()):
            engine.execute(figure)
        box = _freeze(figure).padded(0.05)
    dpi = export.dpi or mpl.rcParams["savefig.dpi"]
    if dpi == "figure":
        dpi = 300 if export.width else 200
    pixels = box.frozen()
    if export.width:  # to the nearest pixel, where matplotlib would round down
        pixels = Bbox.from_bounds(0, box.y0, (round(box.width * dpi) + 1e-3) / dpi, box.height)
    files = {"png": _render(figure, "png", pixels, dpi)}
    for name in sorted(export.formats, key="eps".__eq__):  # EPS changes the figure, so it is last
        if name in ("tif", "tiff"):
            files[name] = _tiff(files["png"], dpi)
        elif name != "png":
            files[name] = _render(figure, name, box, dpi)
    return files, complaint


def _set_to_width(figure: Figure, width: float, footer: str) -> tuple[Figure, Bbox, str]:
    """A copy of the figure at that width, the part of it to save, and what is wrong with it."""
    look: dict[str, Any] = {"va": "top", "fontsize": SMALLEST, "color": "0.3"}
    ruler = _restack.measurable(Figure((width / _restack.INCH, 1)))
    note = ruler.text(0, 0, plain(footer), **look)
    _lettering.wrap(note, 0.97 * ruler.bbox.width, anywhere=True)
    depth = note.get_window_extent().height / ruler.dpi * _restack.INCH + 2 if footer else 0
    figure, faults = _restack.at_width(figure, width, max(_restack.PAGE_HEIGHT - depth, 100))
    if footer:
        bottom = max(figure.get_tightbbox().y0, 0)
        figure.text(0.015, (bottom - 0.04) / figure.get_figheight(), note.get_text(), **look)
    ink = _freeze(figure).padded(0.02)
    box = Bbox([[0, ink.y0], [figure.get_figwidth(), ink.y1]])
    if not faults:
        return figure, box, ""
    verdict = "needs two columns" if width < _COLUMN else "is not legible"
    found = listed(dict.fromkeys(faults), most=6)
    return figure, box, f"the figure {verdict}: at {width:g} mm, {found}"


def _freeze(figure: Figure) -> Bbox:
    """Keep the present layout for every format, and return the extent of the ink in inches."""
    figure.set_layout_engine("none")
    for legend in figure.legends:  # or it would follow the edge of the crop, onto the footer
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    return figure.get_tightbbox()


def _render(figure: Figure, name: str, box: Bbox, dpi: float) -> bytes:
    if name == "eps":
        _flatten(figure)
    with mpl.rc_context({"svg.hashsalt": "porperm", "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)  # "none" leaves an engine, for which savefig draws twice
        file = io.BytesIO()
        figure.savefig(file, format=name, dpi=dpi, bbox_inches=box, metadata=_NO_DATE.get(name))
    if name == "eps":
        return re.sub(rb"%%CreationDate: .*\n", b"", file.getvalue(), count=1)
    return file.getvalue()


def _tiff(png: bytes, dpi: float) -> bytes:
    """RGB on white, compressed without loss."""
    image, file = Image.open(io.BytesIO(png)).convert("RGBA"), io.BytesIO()
    opaque = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    opaque.save(file, "tiff", dpi=(dpi, dpi), compression="tiff_lzw")
    return file.getvalue()


def _flatten(figure: Figure) -> None:
    """EPS would draw a tint solid, over the data. Rasterize all up to the topmost tint."""
    for ax in figure.axes:
        tinted = [a for a in (*ax.lines, *ax.patches, *ax.collections) if _tints(a)]
        if tinted:
            ax.set_rasterization_zorder(max(artist.get_zorder() for artist in tinted) + 1e-6)
    for legend in figure.findobj(Legend):
        for key in legend.findobj(lambda artist: isinstance(artist, Line2D | Patch | Collection)):
            if tints := _tints(key):
                key.set_alpha(None)
                for name, colors in tints.items():
                    on_white = 1 - colors[:, 3:] * (1 - colors[:, :3])
                    key.set(**{name: on_white if isinstance(key, Collection) else on_white[0]})


def _tints(artist: Any) -> dict[str, np.ndarray]:
    """The colours of a line, patch or collection that are partly transparent."""
    if isinstance(artist, Line2D):
        names, alpha = ["color", "markerfacecolor", "markeredgecolor"], artist.get_alpha()
    else:
        names, alpha = ["facecolor", "edgecolor"], None
    colors = {name: to_rgba_array(getattr(artist, f"get_{name}")(), alpha) for name in names}
    return {name: c for name, c in colors.items() if np.any((c[:, 3] > 0) & (c[:, 3] < 1))}
