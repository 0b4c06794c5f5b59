"""What a check looks at."""

from collections.abc import Iterator
from typing import NamedTuple

from mincover.formats.problem.shaped import Shaped
from mincover.formats.roles.sides import Side
from mincover.model.problem import Problem

Messages = Iterator[str]


class Reading(NamedTuple):
    kind: str
    needs: Side
    options: Side
    pairs: Side | None
    shaped: Shaped
    problem: Problem

    @property
    def sides(self) -> list[Side]:
        return [self.needs, self.options, *([self.pairs] if self.pairs and self.kind == "pairs" else [])]
