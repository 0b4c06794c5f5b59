"""The picture of cost and bound over time, mincover's beside its peers'."""

from pathlib import Path
from typing import Any

from benchmarks.records import GENERAL, MINCOVER, Record, Results, Run

# The case, its title, and the range shown, in percent around the cheapest plan.
PANELS = (
    ("priority-line:2000x20000:span48:seed0", "Priorities on a line", (-3, 6)),
    ("capacity-line:2000x20000:span48:seed0", "Supplies on a line", (-8, 30)),
    ("capacity-tree:2000x20000:span48:seed0", "Supplies on a tree", (-8, 30)),
)
COLOURS = {"mincover": "#d1495b", "HiGHS": "#00798c", "SCIP": "#edae49"}
SECONDS = (0.01, 70)


def draw(results: Results, path: Path) -> None:
    """Draw the panels for which there are results. Without any, no file is written."""
    from matplotlib.figure import Figure

    panels = [(racers, *rest) for case, *rest in PANELS if len(racers := _racers(results, case)) > 1]
    if not panels:
        return
    figure = Figure(figsize=(max(4 * len(panels), 6.5), 3.8), layout="constrained")
    row = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (racers, title, shown) in zip(row, panels, strict=True):
        _panel(axes, racers)
        axes.set(title=title, xscale="log", xlim=SECONDS, ylim=shown, xlabel="seconds")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
    row[0].set_ylabel("% above the cheapest plan found")
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle("Cost (solid) and proven bound (dashed): 2,000 needs, 20,000 options")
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
