"""A sweep's plots. What has no figure is marked in a strip above them, never drawn as one."""

from collections import defaultdict
from collections.abc import Container, Mapping
from math import isfinite, nan
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import offset_copy

from ringgroom._base.files import atomic_file, writing_to
from ringgroom.studies.result_tables import heading
from ringgroom.studies.sweeps.grid import GridRows
from ringgroom.studies.sweeps.plot_lines import (
    NUMERIC_AXES,
    Line,
    lines_along,
    mean_of,
    mean_time,
    values_along,
    why_missing,
)

_TITLES = {
    "tmax": "largest demand, Tmax",
    "growth": "traffic growth",
    "reach_km": "reach in km",
    "transceivers": "transceivers at a site",
    "transceiver_price": "transceiver price",
    "switching_price": "switching price",
}
_COLOURS = ("#0b62a4", "#007a59", "#c74e00", "#a23b82", "#17212b", "#8a6d00")
_MARKERS, _DASHES = "osD^vP", ("-", "--", "-.", ":")
_MUTED, _RULE = "#55626f", "#dbe1e7"
_TIME, _COST, _TRADE_OFF = "solve_seconds", "objective", "trade-off.png"
_MOST_TICKS = 12


def sweep_figures(
    folder: Path, rows: GridRows, time_limit: float, overstated: Container[float]
) -> list[Path]:
    with writing_to(folder):  # those of an earlier grid would be taken for this one's
        for name in [_TRADE_OFF, *(f"along-{axis}.png" for axis in NUMERIC_AXES)]:
            (folder / name).unlink(missing_ok=True)
    paths = []
    for axis in NUMERIC_AXES:
        if len(values_along(axis, rows)) > 1:
            lines, shared = lines_along(axis, rows, overstated)
            figure = _figure(10.4, f"Time and cost against {_title(axis)}", shared)
            left, right = figure.subplots(1, 2)
            _draw_times(left, axis, lines, time_limit)
            _draw(right, axis, lines, _COST)
            right.set_ylabel("cost of the plan")
            paths.append(_save(figure, lines, folder / f"along-{axis}.png", costs=True))
    if len(values_along("alpha", rows)) > 1:
        paths.append(_trade_off(folder / _TRADE_OFF, *lines_along("alpha", rows, overstated)))
    return paths


def time_figure(path: Path, prefix: str, axis: str, rows: GridRows, time_limit: float) -> Path:
    lines, shared = lines_along(axis, rows, costs=False)
    figure = _figure(7.2, f"{prefix}Time to solve against {_title(axis)}", shared)
    _draw_times(figure.subplots(), axis, lines, time_limit)
    return _save(figure, lines, path, costs=False)


def _title(axis: str) -> str:
    return _TITLES.get(axis, axis if heading(axis) == axis else f"{axis}, {heading(axis)}")


def _draw_times(axes: Axes, axis: str, lines: Mapping[str, Line], time_limit: float) -> None:
    axes.set_yscale("log")
    means = [t for line in lines.values() for runs in line.values() if (t := mean_time(runs))]
    low, high = min(means, default=1), max(means, default=1)
    timed_out = any(
        run.status == "time-out"
        for line in lines.values()
        for runs in line.values()
        for run in runs
    )
    if isfinite(time_limit) and timed_out:
        low, high = min(low, time_limit), max(high, time_limit)
        axes.axhline(time_limit, color=_MUTED, linewidth=0.8, linestyle=(0, (6, 3)))
        place: dict[str, Any] = {
            "xycoords": axes.get_yaxis_transform(),
            "textcoords": "offset points",
        }
        axes.annotate(
            f"limit, {time_limit:g} s", (0, time_limit), (4, 3), **place, color=_MUTED, size=9
        )
    axes.set_ylim(low / 1.8, high * 2)
    axes.yaxis.set_major_locator(LogLocator(subs=(1,) if high / low > 30 else (1, 2, 5)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set_ylabel("seconds to solve")
    _draw(axes, axis, lines, _TIME)


def _draw(axes: Axes, axis: str, lines: Mapping[str, Line], field: str) -> None:
    missing: dict[str, dict[float, list[int]]] = defaultdict(lambda: defaultdict(list))
    for k, line in enumerate(lines.values()):
        means = {x: mean_time(r) if field == _TIME else mean_of(field, r) for x, r in line.items()}
        _plot(axes, k, line, list(line), [nan if y is None else y for y in means.values()])
        for x in (x for x, y in means.items() if y is None):
            missing[why_missing(line[x], field)][x].append(k)
    for level, (reason, places) in enumerate(sorted(missing.items(), reverse=True)):
        _draw_strip(axes, level, reason, places)
    values = sorted({x for line in lines.values() for x in line})
    margin = 0.07 * (values[-1] - values[0])
    axes.set_xlim(values[0] - margin, values[-1] + margin)
    if len(values) <= _MOST_TICKS:
        axes.set_xticks(values, [f"{x:.10g}" for x in values])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=isinstance(values[0], int)))
    axes.set_xlabel(_title(axis))
    _dress(axes)


def _draw_strip(axes: Axes, level: int, reason: str, places: Mapping[float, list[int]]) -> None:
    """A row of markers above the plot, for the points that have no figure for one reason."""
    figure, height = axes.get_figure(root=True), 10 + 14 * level
    label: dict[str, Any] = {"ha": "right", "va": "center", "color": _MUTED, "size": 9}
    axes.annotate(reason, (0, 1), (-4, height), "axes fraction", "offset points", **label)
    for x, members in places.items():
        for place, k in enumerate(members):
            aside = 8.5 * (place - (len(members) - 1) / 2)
            moved = offset_copy(axes.get_xaxis_transform(), figure, aside, height, "points")
            faint = 0.35 if reason == "not run" else 1
            axes.add_artist(
                Line2D([x], [1], transform=moved, clip_on=False, alpha=faint, **_style(k))
            )


def _trade_off(path: Path, lines: Mapping[str, Line], shared: str) -> Path:
    figure = _figure(7.2, "Lightpaths against switched traffic, labelled by alpha", shared)
    axes = figure.subplots()
    labels: dict[tuple[float, float], list[float]] = defaultdict(list)
    for k, line in enumerate(lines.values()):
        spots = {
            alpha: (x, y)
            for alpha, runs in line.items()
            if (x := mean_of("switched_traffic", runs)) is not None
            and (y := mean_of("lightpath_count", runs)) is not None
        }
        xs, ys = ([spot[side] for spot in spots.values()] for side in (0, 1))
        _plot(axes, k, {alpha: line[alpha] for alpha in spots}, xs, ys)
        for alpha, spot in spots.items():
            labels[spot].append(alpha)
    for spot, alphas in labels.items():
        text = " to ".join(f"{alpha:g}" for alpha in sorted({min(alphas), max(alphas)}))
        axes.annotate(text, spot, (6, 5), textcoords="offset points", color=_MUTED, size=9)
    axes.set(xlabel="units switched electronically (OEO)", ylabel="lightpaths")
    axes.margins(0.08, 0.1)
    axes.locator_params(integer=True)
    _dress(axes)
    return _save(figure, lines, path, costs=True)


def _plot(axes: Axes, k: int, line: Line, xs: list[float], ys: list[float]) -> None:
    axes.plot(xs, ys, **_style(k))
    for x, y, runs in zip(xs, ys, line.values(), strict=True):
        if axes.get_yscale() != "log" and any(run.status != "optimal" for run in runs):
            axes.plot(x, y, markerfacecolor="white", **_style(k))


def _style(k: int) -> dict[str, Any]:
    """A line is told by its marker and its dashes as well as its colour."""
    return {
        "color": _COLOURS[k % len(_COLOURS)],
        "marker": _MARKERS[k % len(_MARKERS)],
        "linestyle": _DASHES[k % len(_DASHES)],
        "markersize": 5.5,
        "linewidth": 1.5,
    }


def _figure(width: float, title: str, subtitle: str) -> Figure:
    figure = Figure((width, 4.9), layout=ConstrainedLayoutEngine(rect=(0.005, 0, 0.985, 0.87)))
    figure.text(0.012, 0.975, title, va="top", weight="bold", size=12)
    figure.text(0.012, 0.922, subtitle, va="top", color=_MUTED, size=10, wrap=True)
    return figure


def _dress(axes: Axes) -> None:
    axes.grid(color=_RULE, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)


def _save(figure: Figure, lines: Mapping[str, Line], path: Path, *, costs: bool) -> Path:
    handles = [Line2D([], [], label=label, **_style(k)) for k, label in enumerate(lines)]
    runs = (run for line in lines.values() for runs in line.values() for run in runs)
    if costs and any(run.objective is not None and run.status != "optimal" for run in runs):
        hollow: dict[str, Any] = {"marker": "o", "markerfacecolor": "white", "linestyle": ""}
        handles.append(Line2D([], [], color=_MUTED, label="not proved optimal", **hollow))
    longest = max(len(str(handle.get_label())) for handle in handles)
    columns = max(1, int(figure.get_figwidth() * 14 / (longest + 8)))
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3,
        columnspacing=1.4,
    )
    with atomic_file(path) as file:
        figure.savefig(file, format="png", dpi=120)
    return path
