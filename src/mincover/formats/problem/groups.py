"""--match: an option serves only the needs that have its value in a column."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.problem.shaped import Copies, Shaped
from mincover.formats.roles.sides import Side, check_header, header_in
from mincover.formats.table.table import composed, index_in
from mincover.formats.wording import listed, quoted
from mincover.model.arrays import Ints, offsets, ranges
from mincover.model.sets import Sets


class Groups(NamedTuple):
    """Needs with the same values are a group. Offer k serves the groups served[begin[k]:begin[k + 1]].

    A row of the options makes one offer for each row of `variants`: the values of the columns that it lacks.
    """

    of_need: Ints
    names: pl.Series
    variants: pl.DataFrame
    begin: Ints
    served: Ints

    @property
    def width(self) -> int:
        return max(self.variants.height, 1)

    def offers(self, rows: Ints) -> Ints:
        return (rows[:, None] * self.width + np.arange(self.width)).ravel()

    def copies(self, copies: Copies | None, count: int) -> Copies | None:
        return (copies or Copies.plain(count)).times(self.variants) if self.variants.height else copies


def read_groups(needs: Side, options: Side) -> Groups | None:
    if not needs.settings.match:
        return None
    wanted: dict[str, pl.Series] = {}
    offered: dict[str, pl.Series] = {}
    for name in needs.settings.match:
        check_header(f"--match {quoted(name)}", name, [needs.table])
        header = header_in(needs.table, name) or name
        wanted[header] = needs.table.names(header, "With --match, every need has a value.")
        if own := header_in(options.table, name):
            rule = 'With --match, an option lists the values that it serves, joined by "|".'
            offered[header] = options.table.names(own, rule)
    keys = {header: f"key{number}" for number, header in enumerate(wanted)}
    values = pl.DataFrame({keys[header]: cells for header, cells in wanted.items()})
    groups = values.unique(maintain_order=True).with_row_index("group")
    lacking = {keys[header]: header for header in wanted if header not in offered}
    variants = groups.select(*lacking).unique(maintain_order=True) if lacking else pl.DataFrame()
    pairs = pl.DataFrame(
        {"row": np.arange(len(options.table))} | {keys[h]: cells for h, cells in offered.items()}
    )
    for header in offered:
        pieces = pairs.with_columns(pl.col(keys[header]).str.split("|")).explode(keys[header])
        pairs = pl.concat([pairs, pieces.with_columns(pl.col(keys[header]).str.strip_chars())]).unique()
    if lacking:
        limits.check_size(
            options.table.origin, len(pairs) * len(variants), limits.MOST_ROWS, "options under --match"
        )
        pairs = pairs.join(variants.with_row_index("variant"), how="cross")
        needs.settings.notes.append(
            f"{options.table.origin} has no column {listed(list(lacking.values()))}, so each option is "
            "offered once for every value, with its limit each time."
        )
    pairs = pairs.join(groups, on=list(keys.values()))
    width = max(variants.height, 1)
    offer = pairs["row"].to_numpy() * width + (pairs["variant"].to_numpy().astype(np.int64) if lacking else 0)
    group = pairs["group"].to_numpy().astype(np.int64)
    of_need = values.join(groups, on=list(keys.values()), how="left", maintain_order="left")["group"]
    return Groups(
        of_need.to_numpy().astype(np.int64),
        groups.select(pl.concat_str(list(keys.values()), separator=", ")).to_series(),
        variants.rename(lacking),
        offsets(np.bincount(offer, minlength=len(options.table) * width)),
        group[np.lexsort((group, offer))],
    )


def matched(needs: Side, options: Side, place: Sequence[str], read: Callable[[Side], Shaped]) -> Shaped:
    """Return any shape as sets within groups. Needs of several groups may share the roles in `place`."""
    groups = read_groups(needs, options)
    if groups is None:
        return read(needs)
    columns = [composed(needs.text(role)).fill_null("").alias(role) for role in place if role in needs]
    spots = pl.DataFrame(columns).select(pl.concat_str(pl.all(), separator="\0")).to_series()
    first = spots.is_first_distinct()
    spot = index_in(spots.filter(first), spots)
    shaped = read(needs.only(first.to_numpy()))
    count, rows = len(options.table), np.argsort(spot, kind="stable")
    limits.check_size("The problem, written out,", shaped.shape.size(), limits.MOST_ENTRIES, "entries")
    begin, at, _ = shaped.shape.entries(None)
    sharing = np.bincount(spot, minlength=shaped.shape.need_count)
    entry = np.repeat(np.arange(len(at)), sharing[at])
    need = rows[ranges(offsets(sharing)[at], sharing[at])]
    option, group = np.repeat(np.arange(count), np.diff(begin))[entry], groups.of_need[need]
    # A row and a group meet in at most one offer.
    offer = np.repeat(np.arange(len(groups.begin) - 1), np.diff(groups.begin))
    codes = offer // groups.width * len(groups.names) + groups.served
    by_code, wanted = np.argsort(codes), option * len(groups.names) + group
    kept = np.flatnonzero(np.isin(wanted, codes))
    owner = offer[by_code[np.searchsorted(codes[by_code], wanted[kept])]]
    kept = kept[np.lexsort((need[kept], owner))]
    sizes = np.bincount(owner, minlength=count * groups.width)
    labels, names = shaped.labels, groups.names.gather(groups.of_need)
    assert labels.need_names is not None
    copies, places = groups.copies(None, count), labels.places
    if places and places.needs is not None:
        sites = slice(None) if copies is None else copies.row
        reach = None if places.reach is None else places.reach[sites]
        places = places._replace(options=places.options[sites], needs=places.needs[spot], reach=reach)
    own = labels.need_names.gather(spot)
    labels = replace(
        labels,
        need_names=own if first.all() else own + " " + names,
        need_groups=names,
        parent_names=None,
        places=places,
    )
    shape = Sets(len(spot), offsets(sizes), need[kept].astype(np.int32))
    return Shaped(shape, labels, amount=shaped.amount and shaped.amount.take(entry[kept]), copies=copies)
