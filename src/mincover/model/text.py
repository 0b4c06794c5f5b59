"""Numbers, names and tables as people read them."""

from collections.abc import Sequence
from decimal import Decimal
from unicodedata import category, combining, east_asian_width


def digits_of(number: Decimal | float, *, grouped: bool = False) -> str:
    """Return every digit of a number, without an exponent or trailing zeros."""
    text = format(Decimal(str(number)), ",f" if grouped else "f")
    return text.rstrip("0").rstrip(".") if "." in text else text


def money(cost: Decimal, *, grouped: bool = False) -> str:
    """Return a cost; where costs are given in cents, 6.5 reads as 6.50."""
    text = digits_of(cost, grouped=grouped)
    return text + "0" if text[-2:-1] == "." and cost.as_tuple().exponent == -2 else text


def percent(fraction: float) -> str:
    """Return a gap. One above 0 never reads as 0."""
    return "0%" if fraction == 0 else "under 0.01%" if fraction < 1e-4 else f"{fraction:.2%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str, width: int | None = None) -> str:
    """Spell out control characters, so that a name cannot steer a terminal, and cut it to `width`."""
    if not text.isprintable():
        text = "".join(ascii(c)[1:-1] if category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)
    return text if width is None or len(text) <= width else text[: width - 3] + "..."


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Return the lines of a table. `sides` has < or > for each column."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        space = " " * (width - _width(cell))
        return cell + space if side == "<" else space + cell

    return ["  ".join(map(padded, row, widths, sides)).rstrip() for row in rows]


def _width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
