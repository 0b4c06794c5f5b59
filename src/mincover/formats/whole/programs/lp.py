"""LP text in CPLEX's format, with the names that other writers put in it, such as x[0,a] and 0_am."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from mincover.formats.whole.programs.draft import NUMBER, BadLine, Draft, NotCovering
from mincover.formats.wording import quoted

_SECTIONS = {
    "other": r"general\s+constraints|gencons|user\s+cuts|pwlobj|scenario|semi-continuous|semis?|sos[12]?",
    "objective": r"min(?:imi[sz]e|imum)?",
    "maximise": r"max(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?|lazy\s+constraints",
    "bounds": r"bounds?",
    "integers": r"gen(?:erals?)?|int(?:egers?)?",
    "binaries": r"bin(?:ary|aries)?",
    "end": r"end",
}
_HEADER = re.compile(
    rf"(?i)\s*(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _SECTIONS.items())})(?=\s|:|$)"
)
_BRACKETS = r"\[[^\[\]]*\]|\([^()]*\)"
_LABEL = re.compile(rf"((?:{_BRACKETS}|[^:<>=])++):")
_TOKEN = re.compile(
    rf"({NUMBER})|(->|[<>]=?|=[<>=]?|[+-])|([^-+*^<>=:;,.\[\]](?:{_BRACKETS}|[^-+*^<>=:])*)|(.)"
)
_SENSES = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">=", "=": "=", "==": "="}
_TURNED = {"<=": ">=", ">=": "<=", "=": "="}
_LISTS = ("integers", "binaries")


class _Mark(NamedTuple):
    """A token that is neither a number nor a column."""

    kind: str  # "label", "sign" or "sense".
    text: str


Token = float | str | _Mark


class _Sum(NamedTuple):
    names: list[str]
    values: list[float]
    constant: float


def parse_lp(lines: list[str]) -> Draft:
    text = re.sub(r"(?s)\\\*(?:(?!\\\*).)*?\*\\", lambda found: "\n" * found[0].count("\n"), "\n".join(lines))
    return _Parser([line.partition("\\")[0] for line in text.split("\n")]).parse()


class _Parser:
    def __init__(self, lines: list[str]) -> None:
        self.lines, self.draft = lines, Draft()
        self.section, self.header = "", ""
        self.statement: list[Token] = []
        self.first_line = 0  # Of the statement.
        self.seen: set[str] = set()  # The names so far, since a column may be called "bin" or "end".
        self.binary: set[int] = set()
        self.strays: list[str] = []
        # A name in the lists of integers is one name wherever it stands, even if it is a-b or 2nd.
        self.tokens_of: dict[str, list[Token]] = {word: [word] for word in self._listed_words()}

    def parse(self) -> Draft:
        last = max((number for number, line in enumerate(self.lines, 1) if line.strip()), default=0)
        for number, line in enumerate(self.lines, 1):
            try:
                line = self._after_header(line, is_last=number == last)
                self.first_line = self.first_line if self.statement else number
                if line.strip():
                    self._read(line, number)
            except BadLine as fault:
                raise BadLine(fault.cause, fault.line or number) from None
        if self.section != "end":
            raise BadLine("the file is cut off before End", len(self.lines))
        draft = self.draft
        for column in self.binary:
            draft.lower[column] = max(draft.lower.get(column, 0), 0)
            draft.upper[column] = min(draft.upper.get(column, 1), 1)
        draft.warn_of_stray_bounds([name for name in self.strays if draft.columns[name] not in draft.integer])
        return draft

    def _listed_words(self) -> Iterator[str]:
        inside = False
        for line in self.lines:
            if (header := _HEADER.match(line)) and not line[header.end() :].strip():
                inside = header.lastgroup in _LISTS
            elif inside:
                yield from (word for word in line.split() if not re.fullmatch(rf"{NUMBER}|[-+<>=:]+", word))

    def _after_header(self, line: str, is_last: bool) -> str:
        """Open the section that the line begins with, if any, and return the rest of the line."""
        header = _HEADER.match(line)
        if not header:
            return line
        kind, word, rest = header.lastgroup or "", header[0].strip(), line[header.end() :].strip()
        if not self.section:
            if kind == "maximise":
                raise NotCovering("its objective row is maximised")
            if rest.lower().startswith("multi-objectives"):
                raise NotCovering("it has several objectives")
        elif kind in ("objective", "maximise") or not (is_last or self._opens(kind, word, rest)):
            return line
        self._close_statement()
        self.section, self.header = kind, word
        return rest.removeprefix(":")

    def _opens(self, kind: str, word: str, rest: str) -> bool:
        """Whether a keyword begins its section here, or is the name of a row or column."""
        if kind == "rows" and self.section == "objective":
            return word not in self.seen and (rest == ":" or not rest.startswith(":"))
        if rest:
            return word not in self.seen and rest[0] not in ":+-<>="
        return not (
            self.section in _LISTS
            and word in self.seen
            and self.draft.columns[word] not in self.draft.integer
        )

    def _read(self, line: str, number: int) -> None:
        if self.section in _LISTS:
            columns = [self.draft.column(name) for name in line.split()]
            self.draft.integer.update(columns)
            self.binary.update(columns if self.section == "binaries" else ())
            return
        if self.section == "other":
            raise NotCovering(f"it has the section {quoted(self.header)}")
        if self.section in ("", "end"):
            raise BadLine(
                f"{quoted(line.strip())} stands {'after End' if self.section else 'before Minimize'}"
            )
        for word in (re.sub(r"(?<=\S)\s+:", ":", line) if ":" in line else line).split():
            tokens = self.tokens_of.get(word) or self.tokens_of.setdefault(word, _tokens(word))
            if ":" in word and _is(tokens[0], "label") and self.section != "objective":
                self._close_statement()
                self.first_line = number
            self.statement += tokens
            if type(tokens[-1]) is str:
                self.seen.add(tokens[-1])
        if self.section == "bounds" or (self.section == "rows" and _ends_a_row(self.statement)):
            self._close_statement()

    def _close_statement(self) -> None:
        tokens, self.statement = self.statement, []
        if not tokens:
            return
        first = tokens[0]
        label = first.text if isinstance(first, _Mark) and first.kind == "label" else None
        try:
            if self.section == "bounds" and str(tokens[-1]).lower() == "free" and len(tokens) == 2:
                tokens = [-math.inf, _Mark("sense", "<="), first, _Mark("sense", "<="), math.inf]
            sums, senses = _sums(tokens[label is not None :])
            if self.section == "objective":
                self._objective(sums)
            elif self.section == "rows":
                self._row(label or f"R{len(self.draft.row_names) + 1}", sums, senses)
            else:
                self._bound(sums, senses)
        except BadLine as fault:
            raise BadLine(fault.cause, self.first_line) from None

    def _objective(self, sums: list[_Sum]) -> None:
        if len(sums) > 1:
            raise BadLine("the objective holds a comparison. Is Subject To missing?")
        draft = self.draft
        for column, value in zip(map(draft.column, sums[0].names), sums[0].values, strict=True):
            draft.cost[column] = draft.cost.get(column, 0) + value
        draft.offset = sums[0].constant

    def _row(self, name: str, sums: list[_Sum], senses: list[str]) -> None:
        terms, lower, upper = _between(sums, senses)
        draft = self.draft
        row = draft.add_row(name, -math.inf if lower is None else lower, math.inf if upper is None else upper)
        draft.entry_row.extend([row] * len(terms.names))
        draft.entry_column.extend(map(draft.column, terms.names))
        draft.entry_value.extend(terms.values)

    def _bound(self, sums: list[_Sum], senses: list[str]) -> None:
        terms, lower, upper = _between(sums, senses)
        if terms.values != [1]:
            raise BadLine("a bound is on one column, as in 0 <= x <= 5")
        if terms.names[0] not in self.draft.columns and (lower or upper not in (None, 0, math.inf)):
            self.strays.append(terms.names[0])
        column = self.draft.column(terms.names[0])
        for value, bounds in ((lower, self.draft.lower), (upper, self.draft.upper)):
            if value is not None and bounds.setdefault(column, value) != value:
                raise BadLine(f"the column {quoted(terms.names[0])} has two different bounds on one side")


def _tokens(word: str) -> list[Token]:
    """Split text without spaces, such as c1:3x+y>=4."""
    label = _LABEL.match(word)
    tokens: list[Token] = [_Mark("label", label[1])] if label else []
    for number, mark, name, other in _TOKEN.findall(word, label.end() if label else 0):
        if other in ("[", "^"):
            raise NotCovering("it has a quadratic term")
        if mark == "->":
            raise NotCovering("it has an indicator row")
        if other:
            hint = ". This may be lp_solve's format; write MPS instead" if other == ";" else ""
            raise BadLine(f"{quoted(other)} cannot stand in {quoted(word)}{hint}")
        if mark:
            tokens.append(_Mark("sense", _SENSES[mark]) if mark in _SENSES else _Mark("sign", mark))
        else:
            tokens.append(float(number or name) if number or name.lower() in ("inf", "infinity") else name)
    return tokens


def _is(token: Token, kind: str) -> bool:
    return isinstance(token, _Mark) and token.kind == kind


def _ends_a_row(tokens: list[Token]) -> bool:
    before = [token for token in tokens[-3:-1] if not _is(token, "sign")]
    return isinstance(tokens[-1], float) and bool(before) and _is(before[-1], "sense")


def _sums(tokens: list[Token]) -> tuple[list[_Sum], list[str]]:
    """Return the sums between the comparisons, and the comparisons."""
    sums, senses = [], []
    names: list[str] = []
    values: list[float] = []
    constant, sign, factor, signed, open_ = 0.0, 1.0, None, False, True  # Open: a term may begin.
    for token in (*tokens, _Mark("sense", "")):
        if isinstance(token, _Mark):
            if token.kind == "label":
                raise BadLine(f"the name {quoted(token.text)} stands inside a sum. Is Subject To missing?")
            if factor is not None:
                constant, sign, factor = constant + sign * factor, 1.0, None
            open_ = True
            if token.kind == "sign":
                sign, signed = -sign if token.text == "-" else sign, True
                continue
            if signed:
                raise BadLine("a sum ends with + or -")
            sums.append(_Sum(names, values, constant))
            senses.append(token.text)
            names, values, constant = [], [], 0.0
        elif isinstance(token, str) and (open_ or factor is not None):
            names.append(token)
            values.append(sign if factor is None else sign * factor)
            sign, factor, signed, open_ = 1.0, None, False, False
        elif isinstance(token, float) and open_:
            factor, signed, open_ = token, False, False
        else:
            raise BadLine(
                f"+ or - is missing before {quoted(token if isinstance(token, str) else f'{token:g}')}"
            )
    if len(sums) > 1 and _is(tokens[-1], "sense"):
        raise BadLine("a comparison has nothing after it")
    return sums, senses[:-1]


def _between(sums: list[_Sum], senses: list[str]) -> tuple[_Sum, float | None, float | None]:
    """Return the terms of a comparison, and the least and the most that it allows them."""
    if len(sums) == 3 and senses[0] == senses[1] != "=" and not sums[0].names and not sums[2].names:
        lower, upper = (side.constant - sums[1].constant for side in sums[:: 2 if senses[0] == "<=" else -2])
        return sums[1], lower, upper
    if len(sums) != 2:
        raise BadLine("this is no comparison such as x + y >= 4 or 1 <= x <= 5")
    (left, right), sense = sums, senses[0]
    if right.names and not left.names:
        left, right, sense = right, left, _TURNED[sense]
    terms = _Sum(left.names + right.names, left.values + [-value for value in right.values], 0)
    side = right.constant - left.constant
    return terms, None if sense == "<=" else side, None if sense == ">=" else side
