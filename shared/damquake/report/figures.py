"""Figures in one style, with labelled axes and a single legend below the panels."""

import io
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import NullLocator
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from damquake.report.log_axis import finish_log_axes, log_ticks
from damquake.report.wording import printable, shortened

WIDTH_IN = 7.0
PGA_PERIOD_S = 0.01
RATE_LABEL = "Annual rate of exceedance (1/yr)"
# Okabe and Ito's palette, which colour-blind readers can tell apart, and one grey.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#777777")
EMPHASIS: dict[str, Any] = {"color": "black", "linewidth": 2.0, "linestyle": "-", "zorder": 3}
"""The style of the line that matters most, such as the mean."""

_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(linestyle=["-", "--", "-.", ":"]) * cycler(color=COLOURS),
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 8.5,
    "grid.color": "#d4d4d4",
    "grid.linewidth": 0.5,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "damquake",
    "text.parse_math": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}
_DEFAULTS: dict[Any, Any] = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
# Layout sizes at this font size: the height of a legend row and of a title, the characters that fit
# across the figure, and the room that a legend's symbol takes. tests/report/test_in_browser.py
# checks that nothing overlaps.
_LEGEND_ROW_IN = 0.175
_TITLE_IN = 0.25
_LEGEND_CHARACTERS = 104
_HANDLE_CHARACTERS = 9
_LONGEST_LABEL = 64
_AUTOMATIC_LABELS = ("_child", "_container", "_nolegend_", "_collection", "_line")

# matplotlib's settings and font caches belong to the whole process.
_LOCK = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """Applies the report's style in place of the user's, and lets one thread draw at a time."""
    with _LOCK, matplotlib.rc_context(_DEFAULTS | _STYLE), warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class Canvas:
    """A figure's panels, handed out in reading order. Labelled artists appear in the legend."""

    def __init__(self, rows: int, columns: int, height_in: float) -> None:
        self.figure = Figure((WIDTH_IN, height_in), layout="constrained")
        self._grid = self.figure.add_gridspec(rows, columns)
        self._panels: list[Axes] = []
        self._with_return_periods: list[Axes] = []
        self._extra_legend: list[tuple[Artist, str]] = []

    def axes(
        self, xlabel: str, ylabel: str, *, xlog: bool = False, ylog: bool = False, title: str = ""
    ) -> Axes:
        """The next panel. Labels carry their unit in brackets, as 'Distance (km)'."""
        axes = self.figure.add_subplot(self._grid[len(self._panels)])
        for log, set_scale, axis in (
            (xlog, axes.set_xscale, axes.xaxis),
            (ylog, axes.set_yscale, axes.yaxis),
        ):
            if log:
                set_scale("log")
                axis.set_minor_locator(NullLocator())
        axes.grid(visible=True)
        return self._added(axes, xlabel, ylabel, title)

    def axes_3d(self, xlabel: str, ylabel: str, zlabel: str, *, title: str = "") -> Any:
        """The next panel, as matplotlib's Axes3D."""
        axes: Any = self.figure.add_subplot(self._grid[len(self._panels)], projection="3d")
        axes.set_zlabel(zlabel)
        # The layout leaves no room of its own for the upright axis's label.
        self.figure.set_layout_engine("constrained", rect=(0, 0, 0.96, 1), wspace=0.06)
        axes.set_box_aspect((4, 4, 2.4), zoom=0.92)
        return self._added(axes, xlabel, ylabel, title)

    def hazard_axes(self, xlabel: str, *, title: str = "") -> Axes:
        """Annual rate against level, log-log, with return periods on the right. See plot_curve."""
        axes = self.axes(xlabel, RATE_LABEL, xlog=True, ylog=True, title=title)
        if len(self._panels) % self._grid.ncols == 0:
            self._with_return_periods.append(axes)
        return axes

    def spectrum_axes(
        self, ylabel: str = "Spectral acceleration (g)", *, ylog: bool = True, title: str = ""
    ) -> Axes:
        """The next panel, with period on a logarithmic axis. Draw on it with plot_spectrum."""
        return self.axes("Period (s)", ylabel, xlog=True, ylog=ylog, title=title)

    def colorbar(self, mappable: ScalarMappable, axes: Axes, label: str, **more: Any) -> Colorbar:
        return self.figure.colorbar(mappable, ax=axes, label=label, shrink=0.85, **more)

    def add_to_legend(self, handle: Artist, label: str) -> None:
        """Adds an entry for something that cannot carry a label, such as contours or 3D bars."""
        self._extra_legend.append((handle, label))

    def _added(self, axes: Axes, xlabel: str, ylabel: str, title: str) -> Axes:
        axes.set_xlabel(xlabel, gid="axis-label")
        axes.set_ylabel(ylabel, gid="axis-label")
        if title:
            axes.set_title(shortened(title, 80 // self._grid.ncols))
        axes.patch.set_gid("plot-area")
        self._panels.append(axes)
        return axes

    def svg(self) -> str:
        """Finishes the figure. Call it once, within house_style."""
        for axes in self._panels:
            if axes.name != "3d":
                _show_when_empty(axes)
                finish_log_axes(axes, self._grid.ncols)
        for axes in self._with_return_periods:
            _add_return_periods(self.figure, axes)
        self._add_legend()
        for axes in self.figure.axes:
            for text in (axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts):
                _make_printable(text)
        return self._drawn()

    def svg_with_title(self, title: str) -> str:
        """The finished figure again, under a title that stays with it wherever it is pasted."""
        with house_style():
            self.figure.set_figheight(self.figure.get_figheight() + _TITLE_IN)
            self.figure.suptitle(title, fontweight="bold")
            return self._drawn()

    def _drawn(self) -> str:
        written = io.StringIO()
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        canvas: Any = FigureCanvasSVG(self.figure)
        canvas.print_svg(written, metadata=no_metadata)
        svg = written.getvalue()
        return printable(svg[svg.index("<svg") :])

    def _legend_entries(self) -> list[tuple[Any, str]]:
        """Lines that repeat from panel to panel are listed once."""
        entries: dict[tuple[str, str], tuple[Any, str]] = {}
        for axes in self._panels:
            handle: Any
            for handle in (*axes.lines, *axes.patches, *axes.collections, *axes.containers):
                label = str(handle.get_label() or "")
                if label and not label.startswith(_AUTOMATIC_LABELS):
                    is_line = isinstance(handle, Line2D)
                    look = f"{handle.get_color()}{handle.get_linestyle()}" if is_line else ""
                    entries.setdefault((label, look), (handle, label))
        return [*entries.values(), *self._extra_legend]

    def _add_legend(self) -> None:
        entries = self._legend_entries()
        if not entries:
            return
        labels = [printable(shortened(label, _LONGEST_LABEL)) for _, label in entries]
        columns = max(1, _LEGEND_CHARACTERS // (max(map(len, labels)) + _HANDLE_CHARACTERS))
        rows = math.ceil(len(labels) / columns)
        self.figure.set_figheight(self.figure.get_figheight() + rows * _LEGEND_ROW_IN + 0.1)
        legend = self.figure.legend(
            [handle for handle, _ in entries],
            ["-"] * len(entries),
            loc="outside lower center",
            ncols=math.ceil(len(labels) / rows),
            handlelength=2.6,
            columnspacing=1.4,
        )
        legend.set_gid("legend")
        # Set afterwards, as matplotlib would drop a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)


def _make_printable(text: Text) -> None:
    text.set_text(printable(text.get_text()))


def _show_when_empty(axes: Axes) -> None:
    """Gives default limits and a message to logarithmic axes that have no value above zero."""
    smallest_x, smallest_y = axes.dataLim.minposx, axes.dataLim.minposy
    empty_x = axes.get_xscale() == "log" and math.isinf(smallest_x)
    empty_y = axes.get_yscale() == "log" and math.isinf(smallest_y)
    if empty_x and axes.get_autoscalex_on():
        axes.set_xlim(0.01, 10)
    if empty_y and axes.get_autoscaley_on():
        axes.set_ylim(1e-6, 1)
    if empty_x or empty_y:
        axes.text(0.5, 0.5, "No value above zero", ha="center", transform=axes.transAxes)


def _add_return_periods(figure: Figure, axes: Axes) -> None:
    """Labels the right edge with return periods. Text is far quicker to draw than a second axis."""
    low, high = sorted(axes.get_ylim())
    ticks = log_ticks(1 / high, 1 / low)
    beside = offset_copy(axes.get_yaxis_transform(), figure, x=4, units="points")
    for years, label in ticks.items():
        axes.text(1, 1 / years, label, transform=beside, va="center", size=8, gid="return-period")
    points = 9 + 4.8 * max(map(len, ticks.values()), default=0)
    beyond = offset_copy(axes.transAxes, figure, x=points, units="points")
    axes.text(1, 0.5, "Return period (yr)", transform=beyond, rotation=90, va="center")


def plot_curve(axes: Axes, x: ArrayLike, y: ArrayLike, label: str = "", **style: Any) -> Line2D:
    """Draws a line on logarithmic axes. Zeros are left out, and a single point becomes a dot."""
    shown = np.where(np.asarray(y) > 0, y, np.nan)
    if np.count_nonzero(np.isfinite(shown)) == 1:
        style = {"marker": "o"} | style
    return axes.plot(x, shown, label=label, **style)[0]


def plot_spectrum(
    axes: Axes, period_s: ArrayLike, values: ArrayLike, label: str = "", **style: Any
) -> Line2D:
    """Draws a spectrum as plot_curve does, with PGA (period zero) at 0.01 s.

    PGA is left out if the spectrum has a period of its own at or below 0.01 s.
    """
    periods = np.asarray(period_s, np.float64)
    kept = (periods > 0) | ~np.any((periods > 0) & (periods <= PGA_PERIOD_S))
    if np.any(periods[kept] == 0):
        axes.set_xlabel(f"Period (s), with PGA at {PGA_PERIOD_S:g} s")
    at = np.where(periods > 0, periods, PGA_PERIOD_S)
    return plot_curve(axes, at[kept], np.asarray(values)[kept], label, **style)
