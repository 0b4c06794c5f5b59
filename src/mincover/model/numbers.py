"""Decimals held exactly, as 64-bit whole numbers of a common unit."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from mincover.model.arrays import Array, Floats, Ints
from mincover.model.errors import InputError

Number = int | float
Rounding = Literal["up", "down", "nearest"]

LARGEST = 2**62  # Leaves room to add two values.
NO_LIMIT = LARGEST
FLOAT_DIGITS = 15  # Every decimal of this many significant digits survives a float.
SHORT_DIGITS = 12  # A float within noise of a decimal this short is that decimal: 0.1 + 0.2 is 0.3.
TYPED_DIGITS = 6  # A value this short was typed by someone, and is never rounded.
KEPT_DIGITS = 10  # Significant digits of the largest value that a column of computed floats keeps.
MOST_DIGITS = 60


class Decimals(NamedTuple):
    """The numbers units / 10**digits. `rounded` says that they differ from what was `given`."""

    units: Ints
    digits: int
    rounded: bool = False
    given: Floats | None = None

    def take(self, rows: Array) -> "Decimals":
        return self._replace(units=self.units[rows], given=None if self.given is None else self.given[rows])

    def floats(self) -> Floats:
        """Return the numbers before they were rounded."""
        return self.units / 10.0**self.digits if self.given is None else self.given


def plain(units: int, digits: int) -> Number:
    """Return one value as users see it: an int if it is whole, else the nearest float."""
    whole, rest = divmod(int(units), 10**digits)
    return int(units) / 10**digits if rest else whole


def as_decimal(units: int, digits: int) -> Decimal:
    """Return one value with every digit."""
    return Decimal(f"{int(units)}e-{digits}")


def number_of(value: Fraction | Decimal) -> Number:
    """Return an exact value as users see it: an int if it is whole, else the nearest float."""
    return int(value) if value == int(value) else float(value)


def decimal_of(value: Fraction, digits: int = 0) -> Decimal:
    """Return a fraction whose decimals end, with every digit and at least this many decimals."""
    while 10**digits % value.denominator:
        digits += 1
    return as_decimal(int(value * 10**digits), digits)


def numeric(values: Any, name: str) -> Array:
    """Return `values` as an array of integers or floats, or say why that cannot be done."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        if array.dtype.kind == "f" and array.dtype.itemsize < 8:
            return array.astype(str).astype(np.float64)  # A 32-bit 0.1 means 0.1.
        return array if array.dtype.kind in "iu" else array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers: {error}.") from None


def refuse(bad: Array, values: Array, name: str, cause: str) -> None:
    """Raise an error that names the first value marked as bad, if there is one."""
    if bad.any():
        at = np.unravel_index(np.argmax(bad), bad.shape)
        raise InputError(f"{name}[{', '.join(map(str, at))}] is {values[at]}: {cause}.")


def sized(values: Any, size: int, name: str) -> Array:
    """Return `size` numbers; a scalar stands for all of them."""
    array = numeric(values, name)
    if array.ndim == 0:
        return np.full(size, array)
    if array.shape != (size,):
        raise InputError(f"{name} has the shape {array.shape}, but {size} values are needed.")
    return array


def whole(values: Any, name: str) -> Ints:
    """Return a one-dimensional array of whole numbers."""
    array = numeric(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must be a list of whole numbers, not of the shape {array.shape}.")
    refuse(~(np.abs(array) <= LARGEST), array, name, "it must be a whole number below 4.6e18")
    if array.dtype.kind == "f":
        refuse(array != np.floor(array), array, name, "it must be a whole number")
    return array.astype(np.int64)


def limits(values: Any, size: int) -> Ints:
    """Return limits as whole numbers; None, NaN and infinity mean that there is none."""
    array = sized(np.inf if values is None else values, size, "limit")
    refuse(array < 0, array, "limit", "a limit is 0 or more")
    return whole(np.where(array < NO_LIMIT, array, NO_LIMIT), "limit")


def decimals(values: Any, size: int, name: str, rounding: Rounding) -> Decimals:
    """Return `size` non-negative numbers as decimals: exact if they were written, rounded if computed."""
    if isinstance(values, Decimals):
        return values
    array = sized(values, size, name)
    refuse(~np.isfinite(array), array, name, "it must be a finite number")
    refuse(array < 0, array, name, "it must be 0 or more")
    refuse(array >= LARGEST, array, name, "it must be below 4.6e18")
    if array.dtype.kind != "f" or (array == np.floor(array)).all():
        return Decimals(array.astype(np.int64), 0)
    return _from_floats(array, name, rounding)


def rescaled(values: Decimals, digits: int, name: str, rounding: Rounding) -> Decimals:
    """Return the same numbers with `digits` decimals; with fewer than they have, they are rounded."""
    shift = digits - values.digits
    if shift == 0 or not values.units.any():
        return values._replace(digits=digits)
    if shift < 0:
        step = min(10**-shift, LARGEST)
        nudge = {"up": step - 1, "down": 0, "nearest": step // 2}[rounding]
        rounded = values.rounded or bool((values.units % step).any())
        return Decimals((values.units + nudge) // step, digits, rounded)
    if int(values.units.max()) * 10**shift >= LARGEST:
        raise InputError(_too_wide(name, plain(values.units.max(), values.digits), digits))
    return Decimals(values.units * 10**shift, digits, values.rounded)


def common_unit(demand: Decimals, supply: Decimals) -> tuple[Decimals, Decimals]:
    """Return demands and supplies in one unit. Only values that were rounded before are rounded again."""
    both = (demand, supply)
    room = min(18 + side.digits - len(str(side.units.max(initial=0))) for side in both)
    written = max((side.digits for side in both if not side.rounded), default=0)
    digits = max(written, min(room, max(demand.digits, supply.digits)))
    return rescaled(demand, digits, "demand", "up"), rescaled(supply, digits, "supply", "down")


def product(left: Decimals, right: Decimals, name: str) -> Decimals:
    """Return left * right, value by value: exact if that fits, rounded down if a side was rounded."""
    digits, rounded = left.digits + right.digits, left.rounded or right.rounded
    largest = (left.units * right.units.astype(float)).max(initial=0)
    if largest < (10.0**KEPT_DIGITS if rounded else LARGEST):
        return Decimals(left.units * right.units, digits, rounded)
    drop = min(digits, len(str(int(largest))) - KEPT_DIGITS) if rounded else 0
    if largest / 10**drop >= LARGEST:
        raise InputError(_too_wide(name, largest / 10**digits, digits))
    units = left.units.astype(object) * right.units // 10**drop
    return Decimals(units.astype(np.int64), digits - drop, True)


def is_long(array: Floats) -> Array:
    """Return which floats have too many digits to have been typed."""
    mantissa, places = _split(array)
    return (array != np.floor(array)) & ((mantissa >= 10**SHORT_DIGITS) | (mantissa / 10.0**places != array))


def denoised(array: Floats) -> Floats:
    """Return the floats, with each that is within noise of a short decimal moved onto it."""
    mantissa, places = _split(array)
    short = np.where(places > 0, mantissa / 10.0**places, mantissa * 10.0**-places)
    return np.where((mantissa > 0) & (mantissa < 10**SHORT_DIGITS), short, array)


def _too_wide(name: str, largest: float, digits: int) -> str:
    return (
        f"{name} needs more than 18 digits to be exact: it reaches {largest:g}, and {digits} decimals "
        "are in use. Round the small values, or lower the large ones."
    )


def _split(array: Floats) -> tuple[Ints, Ints]:
    """Return mantissas without trailing zeros, and the decimal places of each, to 15 digits."""
    places = FLOAT_DIGITS - 1 - np.floor(np.log10(np.maximum(array, 10.0**-MOST_DIGITS))).astype(np.int64)
    places = np.where(array == np.floor(array), 0, np.maximum(places, 0))
    mantissa = np.rint(array * 10.0**places).astype(np.int64)
    for step in (8, 4, 2, 1):
        strip = (mantissa % 10**step == 0) & (mantissa > 0)
        mantissa, places = np.where(strip, mantissa // 10**step, mantissa), places - step * strip
    return mantissa, places


def _from_floats(array: Floats, name: str, rounding: Rounding) -> Decimals:
    mantissa, places = _split(array)
    vanished = (mantissa == 0) & (array > 0)
    written = ((mantissa < 10**SHORT_DIGITS) | (mantissa / 10.0**places == array)) & ~vanished
    digits, largest = max(int(places.max()), 0), float(array.max())
    if written.all() and largest * 10.0**digits < LARGEST:
        return Decimals(mantissa * 10 ** np.minimum(digits - places, 18), digits)
    typed = written & ((mantissa < 10**TYPED_DIGITS) | (mantissa < 10**SHORT_DIGITS).all())
    kept = min(KEPT_DIGITS - 1 - int(np.floor(np.log10(largest))), MOST_DIGITS)
    digits = max(kept, int(places[typed].max(initial=0)), 0)
    if largest * 10.0**digits >= LARGEST:
        raise InputError(_too_wide(name, largest, digits))
    fits = written & (places <= digits)
    scaled = array * 10.0**digits
    near = {"up": np.ceil, "down": np.floor, "nearest": np.rint}[rounding](scaled).astype(np.int64)
    units = np.where(fits, mantissa * 10 ** np.clip(digits - places, 0, 18), near)
    return Decimals(units, digits, True, array.copy())
