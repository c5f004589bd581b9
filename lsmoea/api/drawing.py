"""The look of all plots, and plots of fronts. Nothing here needs a screen."""

import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from lsmoea.core.errors import match_name
from lsmoea.core.files import replacing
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


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """In the format of the path's suffix, without the date, so that equal data give equal bytes."""
    kind = match_name("picture format", Path(path).suffix[1:] or "png", _NO_DATES)
    with style(), replacing(path) as temporary:
        figure.savefig(temporary, format=kind, dpi=200, metadata=_NO_DATES[kind])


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


def _label_maximised(axes: Any, maximize: Flags) -> None:
    if len(maximize) > 3:
        axes.set_xticklabels([f"{m}\n(max)" if up else str(m) for m, up in enumerate(maximize, 1)])
        return
    for m in maximize.nonzero()[0]:
        axes.set(**{f"{'xyz'[m]}label": f"$f_{m + 1}$ (maximised)"})


def plot_result(
    F: Floats,
    front: Floats | None,
    title: str,
    path: str | os.PathLike[str] | None,
    feasible: Flags | None = None,
    maximize: Flags | None = None,
) -> Figure:
    feasible = np.ones(len(F), dtype=bool) if feasible is None else feasible
    with style():
        figure = Figure(figsize=(4.5, 4))
        axes = add_front_axes(figure, (1, 1, 1), F.shape[1])
        draw_front(axes, F[feasible], front, BLUE)
        if not feasible.all():
            _draw_infeasible(axes, F[~feasible])
        if maximize is not None and maximize.any():
            _label_maximised(axes, maximize)
        axes.set_title(title, parse_math=False, wrap=True)
        if (front is not None and F.shape[1] <= 3) or not feasible.all():
            axes.legend(markerscale=2)
    if path is not None:
        save(figure, path)
    return figure
