"""Sets, from a `covers` column or from a long table of pairs."""

from difflib import get_close_matches

import numpy as np
import polars as pl

from mincover.formats import limits
from mincover.formats.entries import sets_from
from mincover.formats.problem.shaped import Shaped
from mincover.formats.roles.sides import Side
from mincover.formats.settings import unit_in
from mincover.formats.table.numerals import Numerals
from mincover.formats.table.table import Table, composed, index_in
from mincover.formats.wording import quoted
from mincover.model.arrays import Array, Ints
from mincover.model.errors import InputError
from mincover.model.labels import Labels
from mincover.model.numbers import Decimals

BATCH = 100_000  # Options whose names are split at once; it caps the memory that the pieces take.
MISSING = r"(?i)^(?:nan|#?n/?a|null|none|#error|\p{Pd}+|\?)$"
MOST_SUGGESTED = 20_000  # With more names than this, looking for a similar one takes seconds.


def read_covers(needs: Side, options: Side) -> Shaped:
    names = needs.table.unique_names(needs.headers["name"], "need")
    table, header = options.table, options.headers["covers"]
    covers = table.names(header, 'It lists needs, joined by "|"; "|" alone lists none.')
    known = names
    if names.str.contains("|", literal=True).any():  # Then \| is part of a name. No file holds a NUL.
        known = names.str.replace_all("|", "\0", literal=True)
        covers = covers.str.replace_all("\\|", "\0", literal=True)
    sizes = covers.str.count_matches("|", literal=True).to_numpy().astype(np.int64) + 1
    limits.check_size(table.column(header), sizes.sum(), limits.MOST_ENTRIES, "entries")
    option = np.repeat(np.arange(len(covers), dtype=np.int32), sizes)
    need, strays = _look_up(known, covers)
    labels = Labels(need_names=names)
    if not len(strays):
        return Shaped(sets_from(option, need, len(covers), len(names)), labels)
    at = np.flatnonzero(need < 0)
    need[at], amounts = _loosely(known, strays)
    if (unknown := (need[at] < 0) & (strays != "").to_numpy()).any():
        stray = int(np.argmax(unknown))
        cause = _unknown(strays[stray], names, needs.table.origin)
        raise InputError(f"{table.place(option[at[stray]], header)}: {quoted(strays[stray])} {cause}")
    kept = need >= 0
    if amounts.null_count() == len(amounts):
        return Shaped(sets_from(option[kept], need[kept], len(covers), len(names)), labels)
    text = pl.repeat("1", len(need), eager=True).scatter(at, amounts.fill_null("1"))
    entries = Table(table.origin, text.to_frame(header), table.rows[option]).only(kept)
    amount = Numerals(entries, (), ".").decimals(header, "amount", "down")
    return _with_amounts(entries, header, option[kept], need[kept], amount, len(covers), labels)


def pair_names(pairs: Side, role: str) -> pl.Series:
    return pairs.table.names(pairs.headers[role], f"A pair names its {role}.")


def read_pairs(needs: Side, options: Side, pairs: Side, option_names: pl.Series) -> Shaped:
    names = needs.table.unique_names(needs.headers["name"], "need")
    option = _find(pairs, "option", option_names, options.table.origin)
    need = _find(pairs, "need", names, needs.table.origin)
    near = _near(pairs)
    labels = Labels(need_names=names)
    if "amount" not in pairs.headers:
        return Shaped(sets_from(option[near], need[near], len(option_names), len(names)), labels)
    amount = pairs.numerals.decimals(pairs.headers["amount"], "amount", "down")
    amount = amount.take(near)
    table = pairs.table.only(near)
    return _with_amounts(
        table, pairs.headers["amount"], option[near], need[near], amount, len(option_names), labels
    )


def _near(pairs: Side) -> Array:
    """Return which pairs are within reach. A pair whose distance is missing is not."""
    settings = pairs.settings
    if settings.within is not None:
        pairs.require(["distance"], ", which --within needs")
    if "distance" not in pairs:
        return np.ones(len(pairs.table), bool)
    header, cells, rule = pairs.headers["distance"], pairs.cells("distance"), "A distance is 0 or more."
    known = cells.is_not_null()
    if cells.dtype == pl.String:
        known &= ~cells.str.contains(MISSING)
    near = known.fill_null(False).to_numpy(writable=True)
    if settings.within is not None:
        given = pairs.only(near)
        distance = given.numerals.signed(header, rule, infinite=True)
        given.refuse(distance < 0, "distance", f"is negative. {rule}")
        place = pairs.table.origin if pairs.table.stacked else pairs.table.column(header)
        near[near.copy()] = distance <= settings.within_in(unit_in(header), place)
    return near


def _look_up(names: pl.Series, covers: pl.Series) -> tuple[Ints, pl.Series]:
    """Return the need of each piece of `covers`, or -1, and the trimmed pieces that are no name."""
    need, strays = [np.zeros(0, np.int32)], [pl.Series(dtype=pl.String)]
    for first in range(0, len(covers), BATCH):
        pieces = covers.slice(first, BATCH).str.split("|").explode()
        need.append(index_in(names, pieces).astype(np.int32))
        strays.append(pieces.gather(np.flatnonzero(need[-1] < 0)))
    return np.concatenate(need), pl.concat(strays).str.strip_chars()


def _loosely(names: pl.Series, pieces: pl.Series) -> tuple[Ints, pl.Series]:
    """Return the need of each piece, which may be written as name*amount, and the amounts."""
    need = index_in(names, pieces)
    name, amount = (pieces.str.extract(r"(?s)^(.*)\*(.+)$", part).str.strip_chars() for part in (1, 2))
    return np.where(need < 0, index_in(names, name), need), amount.set(pl.Series(need >= 0), None)


def _find(pairs: Side, role: str, known: pl.Series, origin: str) -> Ints:
    names = pair_names(pairs, role)
    found = index_in(composed(known), names)
    if (found < 0).any():
        row = int(np.argmin(found))
        pairs.table.fail(row, pairs.headers[role], _unknown(names[row], known, origin))
    return found


def _unknown(name: str, known: pl.Series, origin: str) -> str:
    cause = f"is not a name in {origin}."
    if similar := get_close_matches(name[:100], known.head(MOST_SUGGESTED).to_list(), 1, 0.75):
        return f"{cause} Is {quoted(similar[0])} meant?"
    return cause + (' Names are joined by "|".' if "," in name or ";" in name else "")


def _with_amounts(
    table: Table, header: str, option: Array, need: Array, amount: Decimals, option_count: int, labels: Labels
) -> Shaped:
    """Return sets with an amount on each entry. A pair that comes twice must have one amount."""
    count = 0 if labels.need_names is None else len(labels.need_names)
    code = option.astype(np.int64) * count + need
    _, first, which = np.unique(code, return_index=True, return_inverse=True)
    if (differs := amount.units != amount.units[first][which]).any():
        row = int(np.argmax(differs))
        table.fail(
            row, header, f"differs from the same pair's amount in row {table.rows[first[which[row]]]}."
        )
    shape = sets_from(option[first], need[first], option_count, count)
    return Shaped(shape, labels, amount=amount.take(first))
