"""Ready examples: two tables each, as a planner would have them. All figures are invented."""

import csv
import io
import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

from mincover.formats.writing.atomic import PathLike, replacing
from mincover.model.errors import InputError

Rows = list[dict[str, object]]

TOWNS = """Alder Ash Aspen Beech Birch Bram Cedar Elm Fern Hazel Heath Holly Ivy Larch Laurel Linden Maple
Moss Oak Pine Reed Rowan Thorn Willow""".split()  # noqa: SIM905


class Example(NamedTuple):
    about: str
    tables: Callable[[Random], tuple[Rows, Rows]]


def write(name: str, folder: PathLike) -> tuple[Path, Path]:
    """Write needs.csv and options.csv into the folder. Files that hold anything else are left alone."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. The examples are: {', '.join(EXAMPLES)}.")
    paths = Path(folder, "needs.csv"), Path(folder, "options.csv")
    contents = dict(zip(paths, map(_as_csv, EXAMPLES[name].tables(Random(0))), strict=True))
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists, and an example never replaces it. Choose another folder.")
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None
    for path, content in contents.items():
        with replacing(path) as temporary:
            temporary.write_bytes(content)
    return paths


def _as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _between(random: Random, low: float, high: float) -> float:
    """Only `Random.random` is promised to give the same numbers in every version of Python."""
    return low + (high - low) * random.random()


def _hump(x: float, centre: float, width: float) -> float:
    return math.exp(-(((x - centre) / width) ** 2))


def _shifts(random: Random) -> tuple[Rows, Rows]:
    needs: Rows = []
    for hour in range(24):
        rate = 28 + 230 * _hump(hour, 10.3, 2.6) + 190 * _hump(hour, 15, 2.8) + 85 * _hump(hour, 19.5, 2.2)
        calls = round(rate * _between(random, 0.94, 1.06))
        needs.append({"at": f"{hour:02}:00", "demand": math.ceil(calls / 11), "calls": calls})
    kinds = [
        ("Full-time", 8, range(6, 17), 21.0, ""),
        ("Part-time", 4, range(8, 20), 22.5, 2),
        ("Night", 8, (21, 22, 23), 21.0, 4),
    ]
    options: Rows = []
    for contract, hours, starts, wage, limit in kinds:
        for start in starts:
            paid = sum(1 if 7 <= hour % 24 < 20 else 1.3 for hour in range(start, start + hours))
            times = {"start": f"{start:02}:00", "end": f"{(start + hours) % 24:02}:00"}
            terms = {"cost": f"{wage * paid:.2f}", "limit": limit, "contract": contract}
            options.append({"name": f"{contract} {start:02}:00"} | times | terms)
    return needs, options


def _roster(random: Random) -> tuple[Rows, Rows]:
    needs: Rows = []
    days = {"Mon": 1.15, "Tue": 1.05, "Wed": 1, "Thu": 1, "Fri": 0.95, "Sat": 0.7, "Sun": 0.55}
    for (day, busy), hour in product(days.items(), range(8, 20)):
        agents = busy * (4 + 11 * _hump(hour, 10.7, 2.2) + 9 * _hump(hour, 15.5, 2.4))
        demand = round(agents * _between(random, 0.95, 1.05))
        needs.append({"at": f"{day} {hour:02}:00", "demand": demand})
    headers = "name length break1 break1_earliest break1_latest days days_off cost".split()  # noqa: SIM905
    rules = [
        ("Full-time", "9:00", "1:00", "3:00", "5:00", 5, "together", 800),
        ("Part-time", "6:00", "1:00", "2:00", "3:00", 4, "together", 400),
        ("Casual", "4:00", "", "", "", "", "", 120),
    ]
    return needs, [dict(zip(headers, rule, strict=True)) for rule in rules]


def _contracts(random: Random) -> tuple[Rows, Rows]:
    first, last = datetime(2026, 1, 1), datetime(2027, 1, 1)
    needs: Rows = []
    weather = 0.0
    for step in range((last - first).days * 24):
        at, day = first + timedelta(hours=step), step / 24
        weather = 0.992 * weather + _between(random, -9, 9)
        season = 560 + 190 * _hump(day, 15, 50) + 190 * _hump(day, 380, 50) + 150 * _hump(day, 205, 35)
        daily = 0.78 + 0.3 * _hump(at.hour, 11, 4.5) + 0.27 * _hump(at.hour, 18.5, 3)
        load = (season + weather) * daily * (0.88 if at.weekday() >= 5 else 1)
        needs.append({"at": f"{at:%Y-%m-%d %H:%M}", "demand": round(load)})
    options: Rows = []
    for kind, label, start, end, sizes, rate in _products(first, last):
        middle = (start + (end - start) / 2 - first).days
        market = rate * (1 + 0.18 * math.cos(2 * math.pi * (middle - 15) / 365))
        for size in sizes:
            per_mwh = round(market * _between(random, 0.95, 1.05) * (1 + 0.6 / size), 2)
            options.append(
                {
                    "name": f"{kind} {label} {size} MW",
                    "start": f"{start:%Y-%m-%d %H:%M}",
                    "end": f"{end:%Y-%m-%d %H:%M}",
                    "supply": size,
                    "cost": round(per_mwh * size * (end - start) / timedelta(hours=1)),
                    "limit": 3,
                    "product": kind,
                    "per_mwh": f"{per_mwh:.2f}",
                }
            )
    return needs, options


def _products(
    first: datetime, last: datetime
) -> Iterator[tuple[str, str, datetime, datetime, tuple[int, ...], float]]:
    """Yield kind, label, start, end, sizes in MW and the rate for a MWh. Shorter products cost more."""
    months = [*(first.replace(month=month) for month in range(1, 13)), last]
    for quarter in range(4):
        yield "Quarter", f"Q{quarter + 1}", months[3 * quarter], months[3 * quarter + 3], (50, 120), 52
    for month in range(12):
        yield "Month", f"{months[month]:%Y-%m}", months[month], months[month + 1], (25, 60), 58
    for day in (first + timedelta(days=step) for step in range((last - first).days)):
        if day.weekday() == 0 and day + timedelta(days=7) <= last:
            yield "Week", f"{day:%Y-%m-%d}", day, day + timedelta(days=7), (15, 40), 67
        yield "Day", f"{day:%Y-%m-%d}", day, day + timedelta(days=1), (10, 35), 82
        yield "Peak", f"{day:%Y-%m-%d}", day.replace(hour=7), day.replace(hour=22), (10, 25, 60), 105


def _network(random: Random) -> tuple[Rows, Rows]:
    classes = {1: "bronze", 2: "silver", 3: "gold"}
    towns = [town + ("ford", "ton", "by")[place % 3] for place, town in enumerate(TOWNS)]
    parent: dict[str, str] = {}
    length: dict[str, int] = {}
    needed: dict[str, int] = {}
    needs: Rows = []
    for place, town in enumerate(towns):
        parent[town] = "Core" if place < 3 else towns[int(_between(random, max(place - 7, 0), place - 1))]
        length[town], needed[town] = round(_between(random, 4, 30)), int(_between(random, 1, 3.7))
        link = {"node": town, "parent": parent[town], "priority": needed[town]}
        needs.append(link | {"service": classes[needed[town]], "km": length[town]})
    options: Rows = []
    for town in towns:
        end, km, lowest = town, 0, 3
        while end in parent:
            end, km, lowest = parent[end], km + length[end], min(lowest, needed[end])
            for priority, service in list(classes.items())[lowest - 1 :]:
                cost = round((300 + 11 * km) * (0.55 + 0.45 * priority) * _between(random, 0.85, 1.15))
                path = {"name": f"{town}-{end} {service}", "from": town, "to": end}
                options.append(path | {"priority": priority, "cost": cost, "service": service, "km": km})
    return needs, options


def _sites(random: Random) -> tuple[Rows, Rows]:
    trades = product(TOWNS[:20], ("Clinic", "Market", "School"))
    places = {f"{town} {trade}": (_between(random, 0, 60), _between(random, 0, 40)) for town, trade in trades}
    needs: Rows = [
        {"name": name, "demand": 2 if name.endswith("Clinic") else 1, "trade": name.split()[1]}
        for name in places
    ]
    options: Rows = []
    for column, row in product(range(7), range(5)):
        place = 10 * column + _between(random, -3, 3), 10 * row + _between(random, -3, 3)
        reach = 13 if random.random() < 0.7 else 18
        served = [name for name, there in places.items() if math.dist(place, there) <= reach]
        if served:
            rent = 100 * round(reach * _between(random, 28, 42))
            site = {"name": f"Depot {'ABCDEFG'[column]}{row + 1}", "cost": rent, "limit": 1}
            options.append(site | {"reach_km": reach, "covers": "|".join(served)})
    return needs, options


def _map(random: Random) -> tuple[Rows, Rows]:
    def place(lat: float, lon: float, spread: float) -> dict[str, object]:
        north, east = (_between(random, -spread, spread) + _between(random, -spread, spread) for _ in "ne")
        return {"lat": f"{lat + north:.5f}", "lon": f"{lon + 1.6 * east:.5f}"}

    needs: Rows = []
    options: Rows = []
    for number, town in enumerate(TOWNS):
        lat = 52 + 0.07 * (number // 6) + _between(random, -0.02, 0.02)
        lon = -1.5 + 0.11 * (number % 6) + _between(random, -0.03, 0.03)
        for ward in range(int(_between(random, 4, 14))):
            people = 10 * round(_between(random, 20, 240))
            needs.append(
                {"name": f"{town} {ward + 1}"} | place(lat, lon, 0.018) | {"residents": people, "demand": 1}
            )
        for kind, reach, rent in (("Station", 9, 260), ("Post", 5, 110)):
            terms = {"radius": f"{reach} km", "cost": 1000 * round(rent * _between(random, 0.8, 1.2))}
            options.append({"name": f"{town} {kind}"} | place(lat, lon, 0.008) | terms | {"kind": kind})
    return needs, options


EXAMPLES = {
    "roster": Example(
        "A week of hourly demand, and three rules for shifts with breaks and days off.", _roster
    ),
    "map": Example("Neighbourhoods by latitude and longitude, and the sites for ambulances.", _map),
    "shifts": Example("A call centre's day: the agents needed each hour, and the shifts on offer.", _shifts),
    "contracts": Example("A year of hourly load, and supply contracts from a day to a quarter.", _contracts),
    "network": Example(
        "A tree network whose links need a class of service, and circuits to lease.", _network
    ),
    "sites": Example("Customers to serve, and the depots that can reach them.", _sites),
}
