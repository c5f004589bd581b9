"""The look of all plots, and plots of fronts. Nothing here needs a screen."""

import os
import textwrap
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, match_name
from lsmoea.core.files import replacing
from lsmoea.core.names import Names
from lsmoea.core.outputs import as_numbers
from lsmoea.kernels.arrays import Flags, Floats

# Okabe and Ito's palette, which is safe for colour-blind readers.
BLUE, SKY, GREEN = "#0072B2", "#56B4E9", "#009E73"
ORANGE, RED, PINK = "#E69F00", "#D55E00", "#CC79A7"
GREY = "#BBBBBB"
_NO_DATES = {"png": {"Software": None}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


def style() -> AbstractContextManager[None]:
    settings: Any = {
        "font.size": 8,
        "axes.titlesize": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "pdf.fonttype": 42,
        "figure.constrained_layout.use": True,
    }
    return matplotlib.rc_context(settings)


def save(figure: Figure, path: str | os.PathLike[str], **metadata: str) -> None:
    """In the format of the path's suffix, without the date, so that equal data give equal bytes."""
    kind = match_name("picture format", Path(path).suffix[1:] or "png", _NO_DATES)
    with style(), replacing(path) as temporary:
        figure.savefig(temporary, format=kind, dpi=200, metadata={**_NO_DATES[kind], **metadata})


def add_front_axes(figure: Figure, place: tuple[int, int, int], n_obj: int) -> Any:
    """Labelled axes: a plane, a space, or parallel coordinates beyond three objectives."""
    options: Any = {"projection": "3d", "computed_zorder": False} if n_obj == 3 else {}
    axes = figure.add_subplot(*place, **options)
    if n_obj > 3:
        axes.set(xlabel="Objective", ylabel="Value", xticks=range(1, n_obj + 1))
        return axes
    axes.set(xlabel="$f_1$", ylabel="$f_2$")
    if n_obj == 3:
        axes.set_zlabel("$f_3$")
        axes.view_init(elev=25, azim=45)
        axes.set_box_aspect(None, zoom=0.9)
        axes.locator_params(nbins=3)
        axes.tick_params(pad=0)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.labelpad = 0
            axis.set_rotate_label(False)
        # The layout engine does not see the labels of a 3D plot.
        figure.set_layout_engine("constrained", w_pad=0.12, rect=(0.02, 0, 0.98, 0.98))
    return axes


def draw_front(axes: Any, F: Floats, front: Floats | None, colour: str) -> None:
    """Solutions in colour, over the true front in grey."""
    if F.shape[1] > 3:
        axes.plot(np.arange(1, F.shape[1] + 1), F.T, color=colour, linewidth=0.5, alpha=0.6)
        return
    if front is not None:
        axes.plot(*front.T, ".", color=GREY, markersize=2, rasterized=True, label="True front")
    axes.plot(*F.T, "o", color=colour, markersize=3, mec="black", mew=0.3, label="Solutions")


def _draw_infeasible(axes: Any, F: Floats) -> None:
    if F.shape[1] > 3:
        lines = axes.plot(np.arange(1, F.shape[1] + 1), F.T, ":", color=RED, linewidth=0.5)
    else:
        lines = axes.plot(*F.T, "x", color=RED, markersize=3, mew=0.6)
    lines[0].set_label("Infeasible")


def _draw_marks(axes: Any, F: Floats) -> None:
    look = {"color": ORANGE, "mec": "black", "mew": 0.6, "zorder": 3}
    if F.shape[1] > 3:
        lines = axes.plot(np.arange(1, F.shape[1] + 1), F.T, "o-", lw=2, markersize=4, **look)
        for line in lines:
            line.set_clip_on(False)
    else:
        lines = axes.plot(*F.T, "*", markersize=13, **look)
    lines[0].set_label("Chosen")


def _as_marks(mark: ArrayLike | None, n_obj: int) -> Floats:
    if mark is None:
        return np.empty((0, n_obj))
    with suppress(InputError):
        marks = np.atleast_2d(as_numbers("mark", mark))
        if marks.shape[1:] == (n_obj,) and np.isfinite(marks).all():
            return marks
    raise InputError(f"mark must be a design's {n_obj} objectives, as f in `x, f = result.pick()`.")


def _tick_label(value: float, _: int) -> str:
    """The whole value, for axes that have no room for a common factor or offset."""
    short, full = f"{value:g}", f"{value:.12g}"
    return short if float(short) == float(full) else full


def _add_parallel_scales(axes: Any, F: Floats) -> Floats:
    """Give each objective an axis of its own. Return the heights of F on them, from 0 to 1."""
    n_obj, heights = F.shape[1], np.empty(F.shape)
    axes.set(xlabel="", xlim=(1, n_obj), ylim=(-0.03, 1.03))
    axes.yaxis.set_visible(False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, pad=6)
    for m, values in enumerate(F.T):
        known = values[np.isfinite(values)]
        low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
        if high - low <= 1e-9 * abs(low):  # A flat objective stands in the middle of its axis.
            margin = abs(low) / 10 or 1.0
            low, high = low - margin, high + margin
        scaling = Normalize(low, high)
        heights[:, m] = scaling(values)
        scale = axes.secondary_yaxis(m / (n_obj - 1), functions=(scaling.inverse, scaling))
        scale.set_zorder(4)
        scale.locator_params("y", nbins=5)
        scale.yaxis.set_major_formatter(_tick_label)
        scale.tick_params(left=True, labelleft=True, right=False, labelright=False)
        for label in scale.get_yticklabels():
            label.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.5})
    return heights


def _label_objectives(axes: Any, names: Names, maximize: Flags) -> None:
    """A user's names are plain text, in which a dollar sign begins no formula."""
    n_obj, is_math = len(maximize), names is None
    labels = names or [f"$f_{{{m}}}$" if m > 9 else f"$f_{m}$" for m in range(1, n_obj + 1)]
    labels = [
        f"{label} (maximised)" if up else label for label, up in zip(labels, maximize, strict=True)
    ]
    if n_obj > 3:
        wrapped = [textwrap.fill(label, 14) for label in labels]
        axes.set_xticks(range(1, n_obj + 1), wrapped, parse_math=is_math)
        return
    for letter, label in zip("xyz", labels, strict=False):
        axis = getattr(axes, f"{letter}axis")
        axis.set_label_text(label, parse_math=is_math)
        if n_obj == 3:
            axis.set_major_formatter(_tick_label)
            axis.labelpad = 6
            axis.set_rotate_label(len(label) > len("$f_1$"))


def plot_result(
    F: Floats,
    front: Floats | None,
    title: str,
    path: str | os.PathLike[str] | None,
    feasible: Flags | None = None,
    maximize: Flags | None = None,
    names: Names = None,
    mark: ArrayLike | None = None,
) -> Figure:
    count, n_obj = F.shape
    feasible = np.ones(count, dtype=bool) if feasible is None else feasible
    marks = _as_marks(mark, n_obj)
    with style():
        figure = Figure(figsize=(max(4.5, 0.9 * n_obj + 1.5), 4))
        axes = add_front_axes(figure, (1, 1, 1), n_obj)
        if n_obj > 3:
            F, marks = np.split(_add_parallel_scales(axes, np.vstack([F, marks])), [count])
        draw_front(axes, F[feasible], front, BLUE)
        if not feasible.all():
            _draw_infeasible(axes, F[~feasible])
        if len(marks):
            _draw_marks(axes, marks)
        _label_objectives(axes, names, np.zeros(n_obj, bool) if maximize is None else maximize)
        axes.set_title(title, parse_math=False, wrap=True)
        if n_obj > 3 and (len(marks) or not feasible.all()):
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2)
        elif n_obj <= 3 and (len(marks) or not feasible.all() or front is not None):
            axes.legend()
    if path is not None:
        save(figure, path)
    return figure
