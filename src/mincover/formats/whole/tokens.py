"""Text that is nothing but numbers, and the line on which each stands."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from mincover.formats.source import line_of
from mincover.formats.wording import quoted
from mincover.model.arrays import Array
from mincover.model.errors import InputError

_WHOLE = b"0123456789 \t\n"
MOST_DIGITS = 15  # So that a float holds every one exactly.


def parse_numbers(path: Path, text: bytes, expected: str, decimals: bool = False) -> Array:
    """Return the numbers in `text`: integers, or floats if `decimals` allows them and there are some."""
    unusual = text.translate(None, _WHOLE)
    if not unusual:
        values = np.fromstring(text, np.int64, sep=" ") if text.strip() else np.zeros(0, np.int64)
        if values.max(initial=0) < 10**MOST_DIGITS:
            return values
    digits = rb"\d{1,%d}" % MOST_DIGITS
    number = rb"(?:%s(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d\d?)?" % digits if decimals else digits
    stray = re.compile(rb"(?:\s*+%s(?!\S))*+\s*+(\S*)" % number).match(text)
    if stray and stray[1]:
        raise InputError(
            f"{path}, line {line_of(text, stray.start(1))}: {quoted(stray[1].decode())} is not a "
            f"{'' if decimals else 'whole '}number, 0 or more, of at most {MOST_DIGITS} digits. {expected}"
        )
    return np.array(text.split(), np.float64 if decimals else np.int64)


def numbers_before_lines(text: bytes) -> Array:
    """Return how many numbers stand before each line, and at the end how many there are."""
    codes = np.frombuffer(b" " + text, np.uint8)
    filled = codes > ord(" ")
    starts = np.flatnonzero(filled[1:] & ~filled[:-1])
    return np.concatenate([[0], np.searchsorted(starts, np.flatnonzero(codes == ord("\n"))), [len(starts)]])


def place_of(path: Path, text: bytes, number: int) -> str:
    """Return the place of the number with this index; past the last one, the place of the last."""
    before = numbers_before_lines(text)
    number = max(min(number, before[-1] - 1), 0)
    line = int(np.searchsorted(before, number, "right"))
    return f"{path}, line {line}, number {number - before[line - 1] + 1}"


def first_lines(text: bytes, count: int) -> list[list[bytes]]:
    """Return the words of the first lines that have any."""
    return [line[0].split() for line in islice(re.finditer(rb"\S[^\n]{0,10000}", text), count)]
