"""PACE hitting set: each set is a need, and each vertex an option."""

import re

import numpy as np

from mincover.formats import limits
from mincover.formats.entries import sets_from
from mincover.formats.source import Source, line_of
from mincover.formats.whole.tokens import numbers_before_lines, parse_numbers, place_of
from mincover.model.errors import InputError
from mincover.model.problem import Problem, assemble

EXPECTED = 'Expected PACE hitting set: "p hs VERTICES SETS", then a line of vertices, from 1, for each set.'


def read_pace(source: Source) -> Problem:
    path, text = source.path, re.sub(rb"(?m)^[ \t]*c.*", b"", source.data)
    header = re.match(rb"\s*+p[ \t]+hs[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*(?=\n|\Z)", text)
    if not header:
        line = line_of(text, len(text) - len(text.lstrip()))
        raise InputError(f"{path}, line {line}: this is not the header. {EXPECTED}")
    vertices, sets = int(header[1]), int(header[2])
    limits.check_size(f"{path}, by its header,", max(vertices, sets), limits.MOST_ROWS, "vertices or sets")
    text = b"\n" * header[0].count(b"\n") + text[header.end() :]
    vertex = parse_numbers(path, text, EXPECTED)
    limits.check_size(path, len(vertex), limits.MOST_ENTRIES, "entries")
    sizes = np.diff(numbers_before_lines(text))
    lines = np.flatnonzero(sizes)
    if len(lines) < sets:
        last = line_of(source.data, len(source.data.rstrip()))
        raise InputError(
            f"{path}, line {last}: the file is cut off after {len(lines)} of {sets} sets. {EXPECTED}"
        )
    if len(lines) > sets:
        raise InputError(
            f"{path}, line {lines[sets] + 1}: there are more sets than the header's {sets}. {EXPECTED}"
        )
    if (bad := (vertex < 1) | (vertex > vertices)).any():
        at = int(bad.argmax())
        raise InputError(
            f"{place_of(path, text, at)}: {vertex[at]} is no vertex from 1 to {vertices}. {EXPECTED}"
        )
    return assemble(sets_from(vertex - 1, np.repeat(np.arange(sets), sizes[lines]), vertices, sets), vertices)
