"""The picture of cost and bound over time, mincover's beside its peers'."""

from pathlib import Path
from typing import Any

from benchmarks.records import GENERAL, MINCOVER, Record, Results, Run

PANELS = {
    "priority-line:2000x20000:span48:seed0": "Priorities on a line",
    "capacity-line:2000x20000:span48:seed0": "Supplies on a line",
    "capacity-tree:2000x20000:span48:seed0": "Supplies on a tree",
}
COLOURS = {"mincover": "#d1495b", "HiGHS": "#00798c", "SCIP": "#edae49"}
SECONDS = (0.01, 70)
PERCENT = (-20, 300)  # Around the cheapest plan; the scale is logarithmic beyond 1% on either side.


def draw(results: Results, path: Path) -> None:
    """Draw the panels for which there are results. Without any, no file is written."""
    from matplotlib.figure import Figure

    panels = {title: racers for case, title in PANELS.items() if len(racers := _racers(results, case)) > 1}
    if not panels:
        return
    figure = Figure(figsize=(max(3.6 * len(panels), 6.5), 4), layout="constrained")
    row = figure.subplots(1, len(panels), squeeze=False, sharey=True)[0]
    for axes, (title, racers) in zip(row, panels.items(), strict=True):
        _panel(axes, racers)
        axes.set_yscale("symlog", linthresh=1)
        axes.set(title=title, xscale="log", xlim=SECONDS, ylim=PERCENT, xlabel="seconds")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.93")
    row[0].set_ylabel("distance from the cheapest plan found")
    lines = {line.get_label(): line for axes in row for line in axes.get_legend_handles_labels()[0]}
    figure.legend(handles=[*lines.values()], loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle("Cost (solid), bound (dashed) and proof (dot): 2,000 needs, 20,000 options")
    figure.savefig(path, dpi=120)


def _racers(results: Results, case: str) -> dict[str, list[Record]]:
    """Return each solver's records: a peer has one for each formulation."""
    runs = {MINCOVER: [Run(MINCOVER, 10)]}
    for name in ("HiGHS", "SCIP"):
        runs[name] = [Run(solver, 0) for solver in GENERAL if solver.startswith(name.lower())]
    found = {name: [results.find(case, run) for run in wanted] for name, wanted in runs.items()}
    racers = {
        name: [record for record in records if record and record.history] for name, records in found.items()
    }
    return {name: records for name, records in racers.items() if records and racers[MINCOVER]}


def _panel(axes: Any, racers: dict[str, list[Record]]) -> None:
    best = min(record.last.cost for records in racers.values() for record in records if record.last.cost)
    for name, records in racers.items():
        times = sorted({moment.seconds for record in records for moment in record.history})
        moments = [[record.at(time) for record in records] for time in times]
        cost = [100 * (min(moment.cost or 10 * best for moment in now) / best - 1) for now in moments]
        bound = [100 * (max(moment.bound for moment in now) / best - 1) for now in moments]
        axes.step(times, cost, where="post", color=COLOURS[name], label=name)
        axes.step(times, bound, where="post", color=COLOURS[name], linestyle="--")
        if cost[-1] <= bound[-1]:
            axes.plot(times[-1], cost[-1], "o", color=COLOURS[name])
