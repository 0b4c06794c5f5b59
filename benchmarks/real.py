"""Problems from public tables. Where a table has only the demand, the options are drawn from the seed."""

import gzip
from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from benchmarks.families import price
from benchmarks.geometry import Random
from mincover.model.problem import Problem

CONTRACT_RATES = {"1d": 45, "1w": 37, "1mo": 33, "1q": 30}  # For each MWh, by the contract's period.
CONTRACT_SIZES = (300, 500, 800, 1300, 2000, 3500, 5000)  # MW
SHIFT_RATES = {4: 23, 6: 21, 8: 20}  # For each hour, by the shift's hours.
SLOTS_PER_HOUR = 12
CALLS_PER_AGENT = 1.25  # In one slot: four minutes for each call.
CABLE_SIZES = (100, 250, 630, 1600, 4000)  # kW
LONGEST_CABLE = 8  # Edges
STORE_METRES = 5000


def load_year(data: Path, rng: Random) -> Problem:
    """A year of hourly load, under day, week, month and quarter contracts of seven sizes."""
    table = pl.read_csv(data / "line/pjm_2017.csv", try_parse_dates=True).sort("Datetime", "PJME_MW")
    demand, periods = table["PJME_MW"].to_numpy(), []
    for period, rate in CONTRACT_RATES.items():
        first = np.unique(table["Datetime"].dt.truncate(period).to_numpy(), return_index=True)[1]
        periods += [(start, end, rate) for start, end in zip(first, [*first[1:], len(table)], strict=True)]
    start, end, rates = np.repeat(periods, len(CONTRACT_SIZES), axis=0).T
    supply = np.tile(CONTRACT_SIZES, len(periods))
    cost = np.ceil(rates * (end - start) * supply**0.97 * rng.uniform(0.9, 1.1, len(supply)) / 1000)
    return Problem.line(start, end, cost, demand, supply=supply, limit=rng.integers(2, 6, len(supply)))


def bank_calls(data: Path, rng: Random, teams: tuple[int, ...] = (1,)) -> Problem:
    """A bank's calls in five-minute slots, under shifts from each half hour, in teams of these sizes."""
    table = pl.read_csv(data / "line/bank_calls.csv.gz").sort("DateTime")
    opening = np.unique(table["DateTime"].str.slice(0, 10).to_numpy(), return_index=True)[1]
    shifts = [
        (start, min(start + hours * SLOTS_PER_HOUR, closing), team, hours * rate * team**0.95)
        for first, closing in zip(opening, [*opening[1:], len(table)], strict=True)
        for hours, rate in SHIFT_RATES.items()
        for start in range(first, closing - hours * SLOTS_PER_HOUR + SLOTS_PER_HOUR // 2, SLOTS_PER_HOUR // 2)
        for team in teams
    ]
    start, end, supply, cost = np.array(shifts).T
    demand = np.ceil(table["Calls"].to_numpy() / CALLS_PER_AGENT)
    return Problem.line(start, end, np.ceil(cost * rng.uniform(0.95, 1.05, len(cost))), demand, supply=supply)


def grid(data: Path, rng: Random) -> Problem:
    """A distribution grid whose edges must carry the load below them, under cables of five sizes."""
    buses = pl.read_csv(data / "tree/kraftringen533_buses.csv", infer_schema_length=None).sort("bus")
    branches = pl.read_csv(data / "tree/kraftringen533_branches.csv", infer_schema_length=None)
    ends = np.searchsorted(buses["bus"], branches.filter(status=1).select("fbus", "tbus").to_numpy().T)
    graph = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (len(buses), len(buses)))
    order, above = breadth_first_order(graph, buses["type"].to_list().index(3), directed=False)
    parent = np.argsort(order)[above[order[1:]]] - 1
    demand = np.ceil(1000 * np.maximum(buses["Pd_MW"].to_numpy()[order[1:]], 0))
    for edge in np.flatnonzero(parent >= 0)[::-1]:
        demand[parent[edge]] += demand[edge]
    cables = []
    for bottom in range(len(parent)):
        top, length = bottom, 1
        while top >= 0 and length <= LONGEST_CABLE:
            cables += [(bottom, top, length, size) for size in CABLE_SIZES]
            top, length = parent[top], length + 1
    bottoms, tops, lengths, supply = np.array(cables).T
    return Problem.tree(parent, bottoms, tops, price(rng, supply, lengths), demand, supply=supply, limit=2)


def stores(data: Path, rng: Random) -> Problem:
    """San Francisco's candidate stores. A tract that no chosen store reaches costs its demand."""
    pairs = pl.read_csv(next(data.glob("sets/SF_network_distance*")), infer_schema_length=None)
    _, first, tract = np.unique(pairs["DestinationName"], return_index=True, return_inverse=True)
    store = np.unique(pairs["name"].to_list(), return_inverse=True)[1]
    reach = sparse.csc_array(((pairs["distance"].to_numpy() <= STORE_METRES) * 1, (tract, store)))
    return Problem.sets(reach, limit=1, shortfall_cost=pairs["demand"].to_numpy()[first])


def duties(name: str, data: Path, rng: Random) -> Problem:
    """Routes or drivers' duties. Each line has a cost, a number of no use here, and needs from 0."""
    with gzip.open(next(data.glob(f"duties/{name}.*")), "rt") as file:
        (needs, options, *_), *lines = ([*map(int, line.split())] for line in file if line.strip())
    members = [np.unique(line[2:]) for line in lines[:options]]
    need, begin = np.concatenate(members), np.cumsum([0, *map(len, members)])
    matrix = sparse.csc_array((np.ones_like(need), need, begin), (needs, options))
    return Problem.sets(matrix, [line[0] for line in lines[:options]], limit=1)
