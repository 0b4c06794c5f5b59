"""The questions that every shape answers."""

from typing import NamedTuple, Protocol

from mincover.model.arrays import Array, Ints


class Levels(NamedTuple):
    """Priorities as ranks from 0. An option serves the needs whose level is at most its own."""

    need: Ints
    option: Ints

    def take(self, options: Array) -> "Levels":
        return Levels(self.need, self.option[options])


class Entries(NamedTuple):
    """Option j serves need[begin[j]:begin[j + 1]]; `amount`, if any, multiplies its supply there."""

    begin: Ints
    need: Array
    amount: Ints | None = None


class Shape(Protocol):
    """Which options lie over which needs. Sums keep the type of their input, Python integers included."""

    @property
    def kind(self) -> str:
        """One of line, tree, sets and boxes."""

    @property
    def need_count(self) -> int: ...

    def spread(self, per_option: Array, levels: Levels | None) -> Array:
        """Return for each need the sum over the options that serve it."""

    def gather(self, per_need: Array, levels: Levels | None) -> Array:
        """Return for each option the sum over the needs that it serves."""

    def entries(self, levels: Levels | None) -> Entries:
        """Return the needs of every option, written out."""

    def size(self) -> int:
        """Return how many entries there are before priorities, without writing them out."""

    def take(self, options: Array) -> "Shape":
        """Return the shape with these options alone, in this order."""

    def keep(self, needs: Array) -> "Shape":
        """Return the shape with only the needs that this mask marks, in their old order."""

    def with_singles(self, needs: Ints) -> "Shape":
        """Return the shape with one more option for each of these needs, which lies over that need alone."""
