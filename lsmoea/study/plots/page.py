"""What the plots share: their sizes, the look of each algorithm, users' text, and their files."""

import colorsys
import math
import textwrap
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lsmoea.api import drawing
from lsmoea.core.files import replacing
from lsmoea.study.model import Cell, Row
from lsmoea.study.records import as_text
from lsmoea.study.tables import write_noted

COLUMN, PAGE = 3.48, 7.13  # inches: just within IEEEtran's column of 252 pt, and its page of 516
POOLED = "pooled front"
Data = tuple[list[str], list[list[Any]]]  # the header and the lines of a plot's CSV file

# 13 markers and 4 kinds of line tell 52 algorithms apart, even in grey.
_MARKERS = "s^vDPoX*<>pdh"
_DASHES = ["--", "-", "-.", ":"]
_COLOURS = {
    "LMOEA-DS": drawing.BLUE,
    "LMOCSO": drawing.SKY,
    "LSMOF": drawing.GREEN,
    "WOF": drawing.ORANGE,
    "FDV": drawing.PINK,
    "LSMOEA-DVS": drawing.RED,
    "NSGA-II": "#666666",
    "Descent": "#000000",
    "LMOCSO-filtered": "#332288",
    "WOF-repaired": "#999933",
    "FDV-swarm": "#882255",
    "DGEA": "#44AA99",
    "LERD": "#8C510A",
    "MOEAD-DE": "#AA44CC",
}


class Look(NamedTuple):
    """How one algorithm is drawn. The fields are keywords of Matplotlib's lines."""

    color: str
    marker: str
    linestyle: str


Looks = Mapping[str, Look]


def _number_of(name: str) -> int:
    return list(_COLOURS).index(name) if name in _COLOURS else zlib.crc32(name.encode())


def _colour_of(name: str) -> str:
    """A name of the user's draws three colours, and takes the least like a built-in one's."""
    if name in _COLOURS:
        return _COLOURS[name]
    draws = (divmod(zlib.crc32(f"{name}{attempt}".encode()), 360) for attempt in range(3))
    colours = (colorsys.hls_to_rgb(hue / 360, 0.22 + shade % 3 / 15, 0.8) for shade, hue in draws)
    taken = [to_rgb(colour) for colour in _COLOURS.values()]
    return to_hex(max(colours, key=lambda rgb: min(math.dist(rgb, other) for other in taken)))


def looks_of(algorithms: Iterable[str]) -> dict[str, Look]:
    """Assign styles by name, so that an algorithm has one colour in every study.

    Its marker and its line change only if another of these algorithms has taken them.
    """
    names = list(dict.fromkeys(algorithms))
    numbers: dict[str, int] = {}
    for name in sorted(names, key=lambda name: (_number_of(name), name)):
        period = len(_MARKERS) * (1 if len(numbers) < len(_MARKERS) else len(_DASHES))
        taken = {number % period for number in numbers.values()}
        tried = range(_number_of(name), _number_of(name) + period)
        numbers[name] = next((number for number in tried if number % period not in taken), tried[0])
    return {
        name: Look(
            _colour_of(name), *(kind[numbers[name] % len(kind)] for kind in (_MARKERS, _DASHES))
        )
        for name in names
    }


def literal(text: str, width: int = 200) -> str:
    """Wrap a user's text to `width`, and escape it so that Matplotlib reads no formula in it.

    What the font has no glyph for is spelt as its code point, as in the LaTeX tables.
    """
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    spelt = "".join(c if font.get_char_index(ord(c)) else f"(U+{ord(c):04X})" for c in text)
    return textwrap.fill(spelt, width).replace("$", r"\$")


def row_label(row: Row, width: int = 200) -> str:
    """Return a row's problem and size, on one line if that has at most `width` characters."""
    size = f"M = {row.M}, D = {row.D}"
    joint = ", " if len(f"{row.problem}, {size}") <= width else "\n"
    return literal(row.problem, width) + joint + size


def indicator_label(indicator: str, is_pooled: bool) -> str:
    if indicator == "seconds":
        return "CPU time (s)"
    return f"{indicator} ({POOLED})" if is_pooled else indicator


def thousands(value: float, _position: int | None = None) -> str:
    """Format a tick's label as 20k, which is more legible than five digits."""
    return f"{value / 1000:g}k" if abs(value) >= 1000 else f"{value:g}"


def say(axes: Any, text: str) -> None:
    """Write a message in the middle of a panel that has no data."""
    write = getattr(axes, "text2D", axes.text)
    write(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color="dimgrey")


def say_if_empty(figure: Figure) -> None:
    if not figure.axes:
        figure.set_figheight(0.6)
        say(figure.add_subplot(frame_on=False, xticks=[], yticks=[]), "No runs to draw")


def add_legend(figure: Figure, looks: Looks) -> None:
    """Add a legend above the panels, in as many columns as fit, and make the figure taller."""
    if not looks:
        return
    labels = [literal(name, 45) for name in looks]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    ems = figure.get_figwidth() * 72 / matplotlib.rcParams["font.size"]
    lines = math.ceil(len(labels) / max(1, int(ems / (0.62 * longest + 4.2))))
    handles = [Line2D([], [], ms=4, lw=1, **look._asdict()) for look in looks.values()]
    legend = figure.legend(
        handles,
        ["name"] * len(labels),
        loc="outside upper center",
        ncols=math.ceil(len(labels) / lines),
        handlelength=2.6,
        handletextpad=0.5,
        columnspacing=1,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)  # Given at once, a label that starts with _ would be hidden.
    figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)


@contextmanager
def journal_style() -> Iterator[None]:
    settings: Any = {
        "font.size": 7,
        "axes.titlesize": 7,
        "axes.titlepad": 3,
        "axes.labelpad": 2,
        "axes.linewidth": 0.6,
        **{f"{axis}tick.major.{key}": 2 for axis in "xy" for key in ("pad", "size")},
        **{f"{axis}tick.minor.size": 1 for axis in "xy"},
    }
    with drawing.style(), matplotlib.rc_context(settings):
        yield


def column_of_panels(count: int) -> tuple[Figure, list[Any]]:
    """Return a figure as wide as a column, and its panels. More than two are set in pairs."""
    across = 1 if count <= 2 else 2
    down = math.ceil(count / across)
    figure = Figure(figsize=(COLUMN, max(down, 1) * (1.9 if across == 1 else 1.6)))
    return figure, [figure.add_subplot(down, across, panel + 1) for panel in range(count)]


def write_data(path: Path, data: Data, notice: str) -> None:
    header, lines = data
    texts = ([as_text(v) if isinstance(v, str) else v for v in line] for line in lines)
    write_noted(path, header, texts, notice)


def write_plot(stem: Path, figure: Figure, data: Data, notice: str) -> None:
    """Write the PNG, PDF and CSV files. They hold no date, so equal data give equal bytes."""
    say_if_empty(figure)
    metadata: dict[str, Any] = {
        "png": {"Software": None, "Description": notice or None},
        "pdf": {"CreationDate": None, "Subject": notice or None},
    }
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # Laying out takes longer than drawing, so it is done once.
    for kind, entries in metadata.items():
        with replacing(stem.with_suffix(f".{kind}")) as temporary:
            figure.savefig(temporary, format=kind, dpi=300, metadata=entries)
    write_data(stem.with_suffix(".csv"), data, notice)


def having(cells: Iterable[Cell], rows: Sequence[Row], looks: Looks) -> tuple[list[Row], Looks]:
    """Return those of the rows and algorithms that occur together in one of the cells."""
    met = {cell for cell in cells if cell.algorithm in looks and cell.row in rows}
    names = {cell.algorithm for cell in met}
    found = {cell.row for cell in met}
    return [row for row in rows if row in found], {n: looks[n] for n in looks if n in names}
