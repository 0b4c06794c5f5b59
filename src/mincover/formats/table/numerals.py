"""Numbers as people write them: 1,234.5 and 1.234,5 and $ 12 and 85%."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal, InvalidOperation
from typing import NamedTuple

import numpy as np
import polars as pl

from mincover.formats.limits import MOST_CHARACTERS
from mincover.formats.table.table import Table
from mincover.formats.wording import quoted
from mincover.model import numbers
from mincover.model.arrays import Array, Ints

SAMPLE = 50  # Cells that show what a column holds.
DASHES = ["-", "--", "\u2013", "\u2014", "\u2212"]
_MARK_NAMES = {".": "point", ",": "comma"}
_ROUNDING = {"up": ROUND_CEILING, "down": ROUND_FLOOR, "nearest": ROUND_HALF_EVEN}
_CODES = "USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR"
CURRENCY = rf"(?:[A-Z]{{0,2}}\p{{Sc}}|{_CODES}|kr\.?|zł|Kč|Fr\.|Rs\.?)"
# Full-width forms, the typographic minus and apostrophe, and the spaces that do not break.
_LOOKALIKES = {chr(ord(c) + 0xFEE0): c for c in "0123456789.,+-"} | dict(
    zip("\u2212\u2019\u00a0\u202f\u2009", "-'   ", strict=True)
)


def _grammar(point: str, group: str) -> str:
    thousands = f"[1-9][0-9]{{0,2}}(?:(?:[{group}][0-9]{{3}})+|(?:[ '][0-9]{{3}})+)"
    lakhs = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    whole = f"(?:[0-9]+|{thousands}{lakhs})"
    return f"^[+-]?(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][+-]?[0-9]+)?$"


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class _Column(NamedTuple):
    values: pl.Series  # Int64 or Float64, with nulls for blanks.
    digits: pl.Series | None = None  # The same as plain text, where it may say more than a float.


@dataclass(frozen=True)
class Numerals:
    """Reads the numbers of one table. Its numeric columns tell each other what 1,234 means."""

    table: Table
    headers: Sequence[str]
    mark: str | None

    def signed(self, header: str, rule: str, infinite: bool = False) -> Array:
        """Return a column of any numbers. `rule` ends each message about it."""
        values = self._parse(header, rule).values
        self.table.refuse(values.is_null(), header, rule)
        if not infinite:
            self.table.refuse(values.is_infinite(), header, f"is infinite. {rule}")
        return values.to_numpy(writable=True)

    def decimals(self, header: str, role: str, rounding: numbers.Rounding) -> numbers.Decimals:
        """Return a column of numbers, 0 or more: exact, unless they are the long output of a computation."""
        rule = f"{'An' if role == 'amount' else 'A'} {role} is 0 or more."
        values, digits = self.dash_as_zero(header)._parse(header, rule)
        self.table.refuse(values.is_null(), header, rule)
        self._refuse_out_of_range(values, header, rule)
        name = self.table.column(header)
        long = {} if digits is None else _beyond_floats(digits, values)
        if digits is None or not long:
            return numbers.decimals(values.to_numpy(), len(values), name, rounding)
        return _exactly(digits) or _shortened(values, long, name, rounding)

    def counts(self, header: str, rule: str, blank: int | None = None) -> Ints:
        """Return a column of whole numbers, 0 or more; blank cells are refused, or stand for `blank`."""
        values, digits = self._parse(header, rule)
        if blank is None:
            self.table.refuse(values.is_null(), header, rule)
        elif self.table.cells(header).dtype.is_float():
            values = values.replace(np.inf, None)
        self._refuse_out_of_range(values, header, rule)
        self.table.refuse(values != values.floor(), header, f"is not a whole number. {rule}")
        counts = values.cast(pl.Int64).fill_null(blank or 0).to_numpy(writable=True)
        for row, value in ({} if digits is None else _beyond_floats(digits, values)).items():
            if value != int(value):
                self.table.fail(row, header, f"is not a whole number. {rule}")
            counts[row] = int(value)
        return counts

    def dash_as_zero(self, header: str) -> "Numerals":
        cells = self.table.cells(header)
        if cells.dtype != pl.String or not (dashes := cells.is_in(DASHES).fill_null(False)).any():
            return self
        return replace(self, table=self.table.holding(header, cells.set(dashes, "0")))

    def _refuse_out_of_range(self, values: pl.Series, header: str, rule: str) -> None:
        self.table.refuse(values < 0, header, f"is negative. {rule}")
        self.table.refuse(values.is_infinite(), header, f"is infinite. {rule}")
        self.table.refuse(values >= numbers.LARGEST, header, "is too large. The limit is 4.6e18.")

    def _parse(self, header: str, rule: str) -> _Column:
        cells = self.table.cells(header)
        if cells.dtype == pl.Float64:
            return _Column(cells)
        text = cells if cells.dtype.is_integer() else self.table.text(header)
        if (whole := _cast(text, pl.Int64)) is not None:
            return _Column(whole)
        text = text.cast(pl.String)
        too_long = f"is too long. A number has at most {MOST_CHARACTERS} characters."
        self.table.refuse(text.str.len_chars() > MOST_CHARACTERS, header, too_long)
        values = _cast(text, pl.Float64) if self._presumed_mark(header) == "." else None
        if values is None:
            text = self._plain(header, text, rule)
            values = text.cast(pl.Float64)
        self.table.refuse(values.is_nan(), header, f"is not a number. {rule}")
        if (zero := values == 0).any():
            self.table.refuse(zero & text.str.contains("^[^eE]*[1-9]"), header, "is too small to be held.")
        return _Column(values, text)

    def _presumed_mark(self, header: str) -> str | None:
        """Semicolons hint at decimal commas, so there 1.234 could be either; elsewhere it has decimals."""
        if self.table.cells(header).dtype != pl.String or header in self.table.pointed:
            return "."
        return self.mark or (None if self.table.separator == ";" else ".")

    def _plain(self, header: str, text: pl.Series, rule: str) -> pl.Series:
        """Return the numbers with a decimal point, and nothing else but digits, sign and exponent."""
        currency = text.str.extract(f"({CURRENCY})").drop_nulls()
        if len(currency):
            other = text.str.extract(f"({CURRENCY})") != currency[0]
            self.table.refuse(other, header, f"is in another currency than {quoted(currency[0])} above it.")
        bare = _bare(text)
        fits = _fits(bare)
        self.table.refuse(~fits["."] & ~fits[","], header, f"is not a number. {rule}")
        mark = self.mark or _evident_mark(fits) or self._settled_mark(header, text, bare)
        self.table.refuse(
            ~fits[mark],
            header,
            f"is not a number with a decimal {_MARK_NAMES[mark]}, "
            + ("which --decimal asks for." if self.mark else "which this column has elsewhere."),
        )
        return _pointed(bare, mark)

    def _settled_mark(self, header: str, text: pl.Series, bare: pl.Series) -> str:
        """Return the mark of a column whose every cell could be read both ways."""
        either = bare.str.contains("[.,]")
        if not either.any():
            return "."
        columns = (self.table.frame[other] for other in self.headers)
        evidence = {_evident_mark(_fits(_bare(cells))) for cells in columns if cells.dtype == pl.String}
        if len(marks := [mark for mark in evidence if mark]) == 1 and header not in self.table.pointed:
            return marks[0]
        if (
            not bare.str.contains(",").any()
            and self._presumed_mark(header)
            and not text.str.contains("€").any()
        ):
            return "."
        if text.filter(either).str.contains(r"^-?(?:US)?[$£¥₹] ?[0-9]+,").all():
            return "."
        self.table.fail(
            either.arg_true()[0],
            header,
            "is ambiguous: its mark could set off thousands or decimals. Say which mark stands before "
            "decimals, with --decimal point or --decimal comma.",
        )


def plain_number(text: str, mark: str | None) -> Decimal | None:
    """Return the number in the text of a flag. Where it has two readings, the point sets off decimals."""
    bare = _bare(pl.Series([text.strip()]))
    fits = _fits(bare)
    mark = next((each for each in (mark or ".", ".", ",") if fits[each].item()), None)
    try:
        return None if mark is None else Decimal(_pointed(bare, mark).item())
    except InvalidOperation:
        return None


def _pointed(bare: pl.Series, mark: str) -> pl.Series:
    return bare.str.replace_all("[ '" + ",."[mark == ","] + "]", "").str.replace(",", ".", literal=True)


def looks_numeric(cells: pl.Series) -> bool:
    """Whether most of the first filled cells of a column are numbers."""
    cells = cells.alias("").drop_nulls().head(SAMPLE)
    if cells.dtype != pl.String:
        return cells.dtype.is_numeric() and len(cells) > 0
    cells = cells.filter(~cells.is_in(DASHES))
    fits = _fits(_bare(cells))
    return bool(2 * (fits["."] | fits[","]).sum() > len(cells))


def _cast(cells: pl.Series, dtype: type[pl.DataType]) -> pl.Series | None:
    values = cells.cast(dtype, strict=False)
    return values if values.null_count() == cells.null_count() else None


def _bare(text: pl.Series) -> pl.Series:
    """Take off currency signs, and write the accountant's (5) and "$ -" as -5 and 0, and 85% as 85e-2."""
    text = text.str.replace_many(list(_LOOKALIKES), list(_LOOKALIKES.values()))
    text = text.str.replace(rf"^(?:{CURRENCY} *-|- +{CURRENCY})$", "0").str.replace(r"^\((.*)\)$", "-$1")
    text = text.str.replace(" ?%$", "e-2")
    return text.str.replace(rf"^([+-]?){CURRENCY} *", "$1").str.replace(rf" *{CURRENCY}$", "")


def _fits(bare: pl.Series) -> dict[str, pl.Series]:
    """Return for each decimal mark which cells are numbers under it."""
    infinite = bare.str.contains("(?i)^[+-]?inf(?:inity)?$")
    return {mark: bare.str.contains(grammar) | infinite for mark, grammar in _GRAMMARS.items()}


def _evident_mark(fits: dict[str, pl.Series]) -> str | None:
    """Return the mark that most of the cells with only one reading have."""
    points, commas = (fits["."] & ~fits[","]).sum(), (fits[","] & ~fits["."]).sum()
    return None if points == commas == 0 else "." if points >= commas else ","


def _beyond_floats(digits: pl.Series, values: pl.Series) -> dict[int, Decimal]:
    """Return the cells that a float cannot hold, and that are not the print of a float either."""
    rows = (digits.str.len_bytes() > numbers.FLOAT_DIGITS).arg_true()
    rows = rows.filter(digits.gather(rows) != values.gather(rows).cast(pl.String))
    found = {}
    for row, text, value in zip(rows, digits.gather(rows), values.gather(rows), strict=True):
        exact = Decimal(text) if value else Decimal(0)
        printed = Decimal(f"{value:.{len(exact.as_tuple().digits) - 1}e}")
        if exact != Decimal(repr(value)) and (exact != printed or value == int(value)):
            found[row] = exact
    return found


def _exactly(digits: pl.Series) -> numbers.Decimals | None:
    """Return every digit of a column, if 64 bits hold them."""
    exact = Context(prec=MOST_CHARACTERS)
    values = [Decimal(text).normalize(exact) if float(text) else Decimal(0) for text in digits]
    places = max(0, *(-int(value.as_tuple().exponent) for value in values))
    units = [int(value.scaleb(places, exact)) for value in values]
    return numbers.Decimals(np.array(units, np.int64), places) if max(units) < numbers.LARGEST else None


def _shortened(
    values: pl.Series, long: dict[int, Decimal], name: str, rounding: numbers.Rounding
) -> numbers.Decimals:
    """Round the long cells to what a float holds, in the direction that keeps a plan safe."""
    floats = values.to_numpy(writable=True)
    short = Context(prec=numbers.FLOAT_DIGITS - 1, rounding=_ROUNDING[rounding])
    floats[list(long)] = [float(short.plus(value)) for value in long.values()]
    return numbers.decimals(floats, len(floats), name, rounding)._replace(rounded=True)
