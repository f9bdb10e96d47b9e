"""What a typesetter would send back: text that is too small, cut off, or on top of something."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.offsetbox import DrawingArea
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

SMALLEST = 7.0  # pt


def faults(figure: Figure) -> list[str]:
    """Each fault of a figure that has been drawn, in words."""
    texts, found = list(drawn_texts(figure)), []
    page = figure.bbox.padded(figure.dpi / 200)
    for text in texts:
        box, clip = Text.get_window_extent(text), text.get_clip_box()
        if (size := text.get_fontproperties().get_size_in_points()) < SMALLEST:
            found.append(f"{_quote(text)} is {size:g} pt")
        core = box.padded(-0.25 * min(box.size))  # the corners of a box hold no ink
        if not within(box, page) or (
            text.get_clip_on() and clip and clip.overlaps(core) and not within(core, clip)
        ):
            found.append(f"{_quote(text)} is cut off")
    found += [f"{_quote(one)} overlaps {_quote(other)}" for one, other in overlaps(texts)]
    for legend in figure.findobj(Legend):
        if legend.get_visible() and legend.texts and covers_data(legend, figure):
            found.append(f"the legend with {_quote(legend.texts[0])} covers data")
    return list(dict.fromkeys(found))


def within(inner: Bbox, outer: Bbox) -> bool:
    """Whether one box holds all of another."""
    return bool(np.all(inner.min >= outer.min) and np.all(inner.max <= outer.max))


def drawn_texts(artist: Artist) -> Iterator[Text]:
    """The texts that appear: a figure also holds many that do not, such as spare tick labels."""
    if not artist.get_visible():
        return
    children = artist.get_children()
    if isinstance(artist, Text):
        if artist.get_text().strip() and max(artist.get_window_extent().size) > 1:
            yield artist
    elif isinstance(artist, Axes) and not artist.axison:
        children = [child for child in children if not isinstance(child, Axis)]
    elif isinstance(artist, Axis):
        children = [artist.label, artist.get_offset_text(), *tick_labels(artist)]
    for child in children:
        yield from drawn_texts(child)


def tick_labels(axis: Axis) -> list[Text]:
    """The tick labels that appear."""
    scale = axis.get_transform().transform
    low, high = sorted(scale(np.array(axis.get_view_interval())))
    slack = 1e-9 * (high - low)
    return [
        label
        for tick in (*axis.get_major_ticks(), *axis.get_minor_ticks())
        for label in (tick.label1, tick.label2)
        if tick.get_visible() and label.get_visible() and label.get_text().strip()
        if low - slack <= scale(np.array([tick.get_loc()], float))[0] <= high + slack
    ]


def overlaps(texts: list[Text], gap: float = -0.6) -> list[tuple[Text, Text]]:
    """The pairs that touch once each has grown by `gap` points."""
    shapes = {text: _outline(text, gap) for text in texts}
    boxes = {
        text: Bbox([np.min(s.vertices, 0), np.max(s.vertices, 0)]) for text, s in shapes.items()
    }
    return [
        (one, other)
        for one, other in combinations(texts, 2)
        if boxes[one].overlaps(boxes[other])
        and shapes[one].intersects_path(shapes[other])
        # Twin axes may draw one label twice.
        and not np.array_equal(shapes[one].vertices, shapes[other].vertices)
    ]


def _outline(text: Text, grow: float) -> Path:
    """The rectangle round a text, which leans as the text does."""
    box, angle = Text.get_window_extent(text), text.get_rotation()
    centre = box.get_points().mean(axis=0)
    if angle % 90:
        relative = text.get_transform_rotates_text()
        text.set_transform_rotates_text(False)
        text.set_rotation(0)
        box = Text.get_window_extent(text)
        text.set_rotation(_unrotated(text, angle) if relative else angle)
        text.set_transform_rotates_text(relative)
    leading = 0.1 * text.get_fontproperties().get_size_in_points()  # above and below the ink
    margins = np.array([grow, grow - leading])[:: -1 if angle % 180 == 90 else 1]
    size = box.size + 2 * margins * text.figure.dpi / 72
    place = Affine2D().translate(-0.5, -0.5).scale(*size).rotate_deg(angle if angle % 90 else 0)
    return Path.unit_rectangle().transformed(place.translate(*centre))


def _unrotated(text: Text, angle: float) -> float:
    to_page = text.get_transform()
    place = to_page.transform([text.get_unitless_position()])
    return float(to_page.inverted().transform_angles([angle], place)[0])


def covers_data(legend: Legend, figure: Figure, margin: float = 0) -> bool:
    """Whether a point, line or bar comes within `margin` pixels of an entry. Shading may."""
    parts = [*drawn_texts(legend), *legend.findobj(DrawingArea)]
    for ax in figure.axes:
        shared = (
            Bbox.intersection(part.get_window_extent().padded(margin), ax.bbox) for part in parts
        )
        boxes = [box for box in shared if box is not None]
        for path, joined in _data(ax) if boxes else ():
            for box in boxes:
                if box.count_contains(path.vertices) or (
                    joined and path.intersects_bbox(box, filled=False)
                ):
                    return True
    return False


def _data(ax: Axes) -> Iterator[tuple[Path, bool]]:
    """Each series on the page, and whether its points are joined."""
    for line in ax.lines:
        if line.get_visible():
            path = line.get_transform().transform_path(line.get_path())
            yield path, line.get_linestyle() != "None"
    for series in ax.collections:
        if isinstance(series, PathCollection):
            yield Path(series.get_offset_transform().transform(series.get_offsets())), False
        elif isinstance(series, LineCollection):
            joined = Path.make_compound_path(*series.get_paths())
            yield series.get_transform().transform_path(joined), True
    for bars in ax.containers:
        for bar in bars if isinstance(bars, BarContainer) else ():
            if bar.get_height() and bar.get_width():
                yield bar.get_transform().transform_path(bar.get_path()), True


def _quote(text: Text) -> str:
    words = " ".join(text.get_text().replace(r"\mathdefault", "").split())
    return f'"{words if len(words) <= 40 else words[:39] + "…"}"'
