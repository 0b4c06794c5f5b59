"""MPS text, free or fixed. A line that is not understood is an error, never skipped."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from mincover.formats.whole.programs.draft import NUMBER, BadLine, Draft, NotCovering
from mincover.formats.wording import listed, quoted

OBJECTIVE, FREE_ROW = -1, -2
_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, None))
_GAPS = (0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48)  # Blank in every line of fixed MPS.
_OTHER_SECTIONS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), "its objective row is quadratic"),
    **dict.fromkeys(("QCMATRIX", "CSECTION"), "it has a quadratic row"),
    **{name: f"it has the section {name}" for name in ("SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ")},
}
# The lower and upper bound that each kind sets, with NaN for the line's value, and whether it means integer.
_BOUNDS: dict[str, tuple[float | None, float | None, bool]] = {
    "LO": (math.nan, None, False),
    "UP": (None, math.nan, False),
    "FX": (math.nan, math.nan, False),
    "LI": (math.nan, None, True),
    "UI": (None, math.nan, True),
    "BV": (0, 1, True),
    "MI": (-math.inf, None, False),
    "PL": (None, math.inf, False),
    "FR": (-math.inf, math.inf, False),
}


def parse_mps(lines: list[str]) -> Draft:
    """Only fixed MPS may have spaces in its names. If neither form fits, the later fault is told."""
    faults = []
    for split in (str.split, _fixed_fields):
        try:
            return _Parser().parse(lines, split)
        except BadLine as fault:
            faults.append(fault)
    raise max(faults, key=lambda fault: fault.line)


def _fixed_fields(line: str) -> list[str]:
    if any(line[gap : gap + 1].strip() for gap in _GAPS):
        raise BadLine("a name has a space in it, so each field must stand in its columns of fixed MPS")
    return [field for place in _FIELDS if (field := line[place].strip())]


@lru_cache(maxsize=4096)
def _number(text: str) -> float:
    spelled = text.lower().replace("d", "e")  # Fortran's exponent.
    if not re.fullmatch(rf"[+-]?(?:{NUMBER}|inf|infinity)", spelled):
        raise BadLine(f"{quoted(text)} stands where MPS has a number")
    return float(spelled)


class _Parser:
    def __init__(self) -> None:
        self.draft = Draft()
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.objective: str | None = None
        self.sides: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, set[str]] = {"RHS": set(), "RANGES": set(), "BOUNDS": set()}
        self.section, self.marked = "NAME", False
        self.name, self.column, self.met = "", -1, set[str]()  # The column at hand, and its rows so far.
        self.strays: dict[str, None] = {}
        self.lists_unused = False  # OR-Tools lists a column that it never used in BOUNDS alone.
        self.readers: dict[str, Callable[[list[str]], None]] = {
            "NAME": self._name,
            "OBJSENSE": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "USERCUTS": self._row,
            "COLUMNS": self._entries,
            "RHS": self._sides,
            "RANGES": self._sides,
            "BOUNDS": self._bound,
        }

    def parse(self, lines: list[str], split: Callable[[str], list[str]]) -> Draft:
        for number, line in enumerate(lines, 1):
            try:
                words = line.split()
                if not words or words[0][0] == "*":
                    self.lists_unused |= "MPModelProtoExporter" in line
                    if re.match(r"(?i)\*\s*SENSE\s*:\s*MAX", line):  # PuLP says so in a comment alone.
                        self._sense(["MAX"])
                elif (len(words) == 1 or not line[0].isspace()) and self._opens_section(words):
                    if self.section == "ENDATA":
                        return self._finished(lines[number:], number)
                elif "'MARKER'" in words:
                    self._marker(words[-1])
                else:
                    self.readers[self.section](
                        words if split is str.split or len(words) == 1 else split(line)
                    )
            except BadLine as fault:
                raise BadLine(fault.cause, fault.line or number) from None
        raise BadLine("the file is cut off before ENDATA", len(lines))

    def _opens_section(self, words: list[str]) -> bool:
        word = words[0].upper()
        if word in _OTHER_SECTIONS and len(words) <= 2:
            raise NotCovering(_OTHER_SECTIONS[word])
        if word == "NAME":
            return not self.rows
        if len(words) == 2 and word in ("OBJSENSE", "OBJNAME"):
            self.readers[word](words[1:])
        elif len(words) > 1 or word not in (*self.readers, "ENDATA"):
            return False
        self.section = word
        return True

    def _name(self, words: list[str]) -> None:
        if words[0].upper() != "NAME":
            raise BadLine(f"{quoted(' '.join(words))} stands before ROWS, and is no section of MPS")

    def _sense(self, words: list[str]) -> None:
        if words[0].upper().startswith("MAX"):
            raise NotCovering("its objective row is maximised")
        if not words[0].upper().startswith("MIN"):
            raise BadLine(f"OBJSENSE is {quoted(words[0])}, which is neither MIN nor MAX")

    def _objective_name(self, words: list[str]) -> None:
        if self.rows:
            raise BadLine("OBJNAME must stand before ROWS")
        self.objective = " ".join(words)

    def _row(self, words: list[str]) -> None:
        kind = words[0].upper()
        if len(words) != 2 or kind not in ("N", "G", "L", "E"):
            raise BadLine(f"{quoted(' '.join(words))} is no row: N, G, L or E, and a name without a space")
        name = words[1]
        if name in self.rows:
            raise BadLine(f"the row {quoted(name)} is there twice")
        if kind == "N":
            self.objective = self.objective or name
            self.rows[name] = OBJECTIVE if name == self.objective else FREE_ROW
        else:
            self.rows[name] = self.draft.add_row(name, -math.inf, math.inf)
            self.kinds.append(kind)

    def _marker(self, word: str) -> None:
        if word not in ("'INTORG'", "'INTEND'"):
            raise BadLine(f"the marker {quoted(word)} is neither 'INTORG' nor 'INTEND'")
        self.marked = word == "'INTORG'"

    def _entries(self, words: list[str]) -> None:
        draft, name = self.draft, words[0]
        if name != self.name:
            if name in draft.columns:
                raise BadLine(f"the column {quoted(name)} is there twice. Its lines must stand together")
            self.name, self.column, self.met = name, draft.column(name), set()
            if self.marked:
                draft.integer.add(self.column)
        if len(words) != 3:
            words = self._uncommented(words)
            if len(words) not in (3, 5):
                raise BadLine(f"{quoted(' '.join(words))} must be a column, then a row and a number, or two")
        for at in range(1, len(words), 2):
            row, value = self._row_named(words[at]), _number(words[at + 1])
            if words[at] in self.met:
                raise BadLine(f"the column {quoted(name)} has two values in the row {quoted(words[at])}")
            self.met.add(words[at])
            if row >= 0:
                draft.entry_row.append(row)
                draft.entry_column.append(self.column)
                draft.entry_value.append(value)
            elif row == OBJECTIVE:
                draft.cost[self.column] = value

    def _sides(self, words: list[str]) -> None:
        words, values = self._uncommented(words), self.sides[self.section]
        if not 2 <= len(words) <= 5:
            raise BadLine(f"{quoted(' '.join(words))} must be a name, then a row and a number, or two")
        self.sets[self.section].update(words[: len(words) % 2])
        for at in range(len(words) % 2, len(words), 2):
            row, value = self._row_named(words[at]), _number(words[at + 1])
            if row != FREE_ROW and values.setdefault(row, value) != value:
                raise BadLine(f"the row {quoted(words[at])} has two values in {self.section}")

    def _bound(self, words: list[str]) -> None:
        draft, kind = self.draft, words[0].upper()
        if kind in ("SC", "SI"):
            raise NotCovering("it has a semi-continuous column")
        if kind not in _BOUNDS or not 2 <= len(words) <= 4:
            raise BadLine(
                f"{quoted(' '.join(words))} is no bound: a kind such as UP, a name, a column, a value"
            )
        lower, upper, integer = _BOUNDS[kind]
        valued = any(side is not None and math.isnan(side) for side in (lower, upper))
        unnamed = len(words) == 2 or (
            len(words) == 3 and (valued or (words[1] in draft.columns and words[2] not in draft.columns))
        )
        self.sets["BOUNDS"].update([] if unnamed else words[1:2])
        name, value = words[1 if unnamed else 2], _number(words[-1]) if valued else 0.0
        if name not in draft.columns and value and not self.lists_unused:
            self.strays[name] = None
        column = draft.column(name)
        for side, bounds in ((lower, draft.lower), (upper, draft.upper)):
            if side is not None:
                side = value if math.isnan(side) else side
                if bounds.setdefault(column, side) != side:
                    raise BadLine(f"the column {quoted(name)} has two different bounds on one side")
        if integer:
            draft.integer.add(column)

    def _uncommented(self, words: list[str]) -> list[str]:
        marks = (at for at, word in enumerate(words) if at > 1 and word[0] == "$" and word not in self.rows)
        return words[: next(marks, None)]

    def _row_named(self, name: str) -> int:
        if name not in self.rows:
            raise BadLine(f"the row {quoted(name)} is not in ROWS")
        return self.rows[name]

    def _finished(self, rest: list[str], number: int) -> Draft:
        draft = self.draft
        for later, line in enumerate(rest, number + 1):
            if line.strip() and line.split()[0] in (*self.readers, *_OTHER_SECTIONS):
                raise BadLine("the program goes on after ENDATA", later)
        if self.objective and self.rows.get(self.objective) != OBJECTIVE:
            raise BadLine(f"OBJNAME is {quoted(self.objective)}, which is no N row", number)
        self._bound_rows()
        draft.offset = -self.sides["RHS"].get(OBJECTIVE, 0.0)
        if unbounded := sorted(draft.integer - draft.lower.keys() - draft.upper.keys()):
            draft.upper.update(dict.fromkeys(unbounded, 1.0))
            names = list(draft.columns)
            draft.notes.append(
                "an integer column without a line in BOUNDS is 0 or 1, as solvers read it: "
                f"{listed([names[column] for column in unbounded], 3)}."
            )
        if FREE_ROW in self.rows.values():
            draft.notes.append(f"the objective is {quoted(self.objective)}. The other N rows bind nothing.")
        for section, names_of_sets in self.sets.items():
            if len(names_of_sets) > 1:
                draft.warnings.append(
                    f"{section} has the sets {listed(sorted(names_of_sets), 3)}. All were read, but some "
                    "solvers read only the first. Give them one name."
                )
        draft.warn_of_stray_bounds(list(self.strays))
        return draft

    def _bound_rows(self) -> None:
        for row, kind in enumerate(self.kinds):
            side, width = self.sides["RHS"].get(row, 0.0), self.sides["RANGES"].get(row)
            way = {"G": 1, "L": -1, "E": -1 if width and width < 0 else 1}[kind]
            if width is None or not math.isfinite(side):
                other = side if kind == "E" else way * math.inf
            else:
                other = float(Decimal(repr(side)) + way * Decimal(repr(abs(width))))
            self.draft.row_lower[row], self.draft.row_upper[row] = (side, other)[::way]
