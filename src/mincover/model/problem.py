"""A covering problem: a shape, and the numbers on its needs and options."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from mincover.model import numbers
from mincover.model.arrays import Array, Ints, exact_dot, widened
from mincover.model.boxes import Boxes
from mincover.model.caps import Caps
from mincover.model.errors import InputError
from mincover.model.given import Given
from mincover.model.labels import Labels
from mincover.model.line import Line
from mincover.model.rules import Rules
from mincover.model.sets import Sets, from_matrix
from mincover.model.shape import Levels, Shape
from mincover.model.tree import Tree

if TYPE_CHECKING:
    from scipy.sparse import csc_array


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Buy whole options, within their limits, so that every need's demand is met at the least cost.

    Make one with `line`, `tree`, `sets`, `boxes` or `mincover.read`. The fields are internal: costs are
    whole numbers of 10**-cost_digits, and demands and supplies of 10**-supply_digits.
    A problem as the user gave it may have `rules`; one in standard form may have `caps` in their place.
    """

    shape: Shape
    demand: Ints
    cost: Ints
    supply: Ints
    limit: Ints
    levels: Levels | None = None
    cost_digits: int = 0
    supply_digits: int = 0
    labels: Labels = field(default_factory=Labels)
    rules: Rules | None = None
    caps: Caps | None = None
    given: Given | None = None  # Only where demands or supplies had to be rounded.

    @staticmethod
    def line(
        start: Any,
        end: Any,
        cost: Any = 1,
        demand: Any = 1,
        *,
        supply: Any = 1,
        limit: Any = None,
        priority: Any = None,
        need_priority: Any = None,
        at_least: Any = None,
        shortfall_cost: Any = None,
        cap: Any = None,
        budget: Any = None,
    ) -> "Problem":
        """Needs are 0..n-1, and option j lies over start[j] <= i < end[j].

        n is the length of `demand` or `need_priority`, or the largest `end` if both are scalars.
        """
        given = {"demand": demand, "need_priority": need_priority}
        arrays = [numbers.numeric(values, name) for name, values in given.items()]
        shape = Line.checked(start, end, next((len(array) for array in arrays if array.ndim), None))
        problem = assemble(shape, len(shape.start), cost, demand, supply, limit, priority, need_priority)
        return problem.with_rules(at_least=at_least, shortfall_cost=shortfall_cost, cap=cap, budget=budget)

    @staticmethod
    def tree(
        parent: Any,
        bottom: Any,
        top: Any,
        cost: Any = 1,
        demand: Any = 1,
        *,
        supply: Any = 1,
        limit: Any = None,
        priority: Any = None,
        need_priority: Any = None,
        at_least: Any = None,
        shortfall_cost: Any = None,
        cap: Any = None,
        budget: Any = None,
    ) -> "Problem":
        """Need v is the edge from v to parent[v] (-1: the root); an option runs from `bottom` up to `top`."""
        shape = Tree.checked(parent, bottom, top)
        problem = assemble(shape, len(shape.lower), cost, demand, supply, limit, priority, need_priority)
        return problem.with_rules(at_least=at_least, shortfall_cost=shortfall_cost, cap=cap, budget=budget)

    @staticmethod
    def sets(
        matrix: Any,
        cost: Any = 1,
        demand: Any = 1,
        *,
        supply: Any = 1,
        limit: Any = None,
        priority: Any = None,
        need_priority: Any = None,
        at_least: Any = None,
        shortfall_cost: Any = None,
        cap: Any = None,
        budget: Any = None,
    ) -> "Problem":
        """`matrix` is needs x options, sparse or dense. An entry multiplies the option's supply."""
        shape, amount = from_matrix(matrix)
        count = len(shape.begin) - 1
        problem = assemble(shape, count, cost, demand, supply, limit, priority, need_priority, amount=amount)
        return problem.with_rules(at_least=at_least, shortfall_cost=shortfall_cost, cap=cap, budget=budget)

    @staticmethod
    def boxes(
        points: Any,
        low: Any,
        high: Any,
        cost: Any = 1,
        demand: Any = 1,
        *,
        supply: Any = 1,
        limit: Any = None,
        priority: Any = None,
        need_priority: Any = None,
        at_least: Any = None,
        shortfall_cost: Any = None,
        cap: Any = None,
        budget: Any = None,
    ) -> "Problem":
        """Needs are the rows of `points`; an option lies over those from `low` to `high`, inclusive."""
        shape = Boxes.checked(points, low, high)
        problem = assemble(shape, len(shape.low), cost, demand, supply, limit, priority, need_priority)
        return problem.with_rules(at_least=at_least, shortfall_cost=shortfall_cost, cap=cap, budget=budget)

    def with_rules(
        self,
        *,
        at_least: Any = None,
        shortfall_cost: Any = None,
        cap: Any = None,
        budget: Any = None,
        constant: Any = None,
    ) -> "Problem":
        """Return the problem with these rules beside those that it has."""
        rules = self.rules or Rules()
        if at_least is not None:
            rules = rules.with_at_least(at_least, self.limit, self.labels)
        if shortfall_cost is not None:
            rules = rules.with_shortfall_cost(shortfall_cost, len(self.demand))
        if cap is not None:
            rules = rules.with_caps(cap, len(self.cost))
        if budget is not None:
            rules = rules.with_budget(budget)
        if constant is not None:
            rules = rules.with_constant(constant)
        return replace(self, rules=rules) if rules else self

    def __repr__(self) -> str:
        return f"<Problem: {self.shape.kind}, {len(self.demand):,} needs, {len(self.cost):,} options>"

    @property
    def amount(self) -> Ints | None:
        """The entries of a general covering program, or None if each option has one supply."""
        return self.shape.amount if isinstance(self.shape, Sets) else None

    @cached_property
    def cost_step(self) -> int:
        """Every plan's cost is a multiple of this."""
        return 1 if np.gcd.reduce(self.cost[:64]) == 1 else int(np.gcd.reduce(self.cost)) or 1

    @cached_property
    def may_fall_short(self) -> Array:
        """A mask of the needs that have a shortfall cost."""
        return (self.rules or Rules()).penalties(len(self.demand)).units >= 0

    @property
    def objective_digits(self) -> int:
        """The fewest decimals that the cost of a plan is shown with."""
        rules = self.rules
        return self.cost_digits if rules is None or rules.budget is None else rules.penalties(0).digits

    @property
    def relaxed(self) -> "Problem":
        """The problem that proofs are about: every plan for the numbers as given is one of its plans."""
        return self if self.given is None else self._relaxed

    @cached_property
    def _relaxed(self) -> "Problem":
        assert self.given
        parts = (self.demand, self.supply, self.amount)
        length = len(str(max(int(part.max(initial=0)) for part in parts if part is not None)))
        if not self.may_fall_short.any():
            digits = self.supply_digits + max(numbers.SHORT_DIGITS - length, 0)
            return self.with_quantities(self.given.relaxed(digits), digits)
        dropped = min(self._digits_too_many(), max(length - numbers.TYPED_DIGITS, 0))
        return self.with_quantities(self.given.relaxed(self.supply_digits, dropped), self.supply_digits)

    def _digits_too_many(self) -> int:
        """A shortfall's cost has the decimals of its price and of its size. Return how many do not fit."""
        assert self.rules
        penalty = self.rules.penalties(len(self.demand))
        step = int(self.supply.min(initial=self.demand.max(initial=0), where=self.supply > 0))
        dearest = int(self.cost.max(initial=0)) * (self.rules.budget is None)
        in_their_unit = dearest * 10 ** (penalty.digits + self.supply_digits) // 10**self.cost_digits
        return max(len(str(max(in_their_unit, int(penalty.units.max()) * step))) - 18, 0)

    def with_quantities(self, quantities: tuple[Shape, Ints, Ints], digits: int) -> "Problem":
        """Return the problem with this shape, demand and supply, which are taken to be exact."""
        shape, demand, supply = quantities
        return replace(self, shape=shape, demand=demand, supply=supply, supply_digits=digits, given=None)

    def without_caps(self) -> "Problem":
        return self if self.caps is None else replace(self, caps=None)

    def lowered(self, demand: Ints) -> "Problem":
        """Return the problem with these demands, of which none is above its own."""
        if not (lower := demand < self.demand).any():
            return self
        given = self.given and self.given.lowered(lower, demand / 10.0**self.supply_digits)
        return replace(self, demand=demand, given=given)

    def scaled(self, factor: Fraction) -> "Problem":
        """Return the problem with every demand multiplied by this, and rounded up to the demands' unit."""
        demand = -(-self.demand.astype(object) * factor.numerator // factor.denominator)
        if demand.max(initial=0) >= numbers.LARGEST:
            raise InputError("Once it is scaled, a demand needs more than 18 digits to be exact.")
        given = self.given and replace(self.given, demand=self.given.demand * float(factor))
        return replace(self, demand=demand.astype(np.int64), given=given)

    def cost_of(self, counts: Ints) -> int:
        return exact_dot(self.cost, counts)

    def supplied(self, counts: Ints) -> Array:
        """Return exactly how much supply reaches each need, as Python integers if 64 bits are too few."""
        used = np.flatnonzero(counts != 0)
        part = self
        if len(used) < len(counts) * (1 if self.levels else 0.5):
            part, counts = self.without_caps().take(used), counts[used]
        largest_amount = 1 if part.amount is None else part.amount.max(initial=1)
        total = (part.supply * counts.astype(float)).sum() * largest_amount
        return part.shape.spread(widened(part.supply, total) * counts, part.levels)

    def credited(self, counts: Ints) -> Array:
        """Return `supplied`, but with a need short only if it is so for the numbers as given.

        Where that has a cost, the need is short by as much as in `relaxed`, so that bounds hold.
        """
        supplied = self.supplied(counts)
        if self.given is None:
            return supplied
        short, may = supplied < self.demand, self.may_fall_short
        if (doubtful := short & ~may).any():
            met = np.flatnonzero(doubtful)[self.given.meets(counts, doubtful, self.levels)]
            supplied[met] = self.demand[met]
        if (priced := short & may).any():
            lack = np.maximum(self.relaxed.demand - self.relaxed.supplied(counts), 0)
            supplied[priced] = (self.demand - lack)[priced]
        return supplied

    def matrix(self) -> "csc_array":
        """Return the needs x options matrix of whole supplies, each cut down to its need's demand."""
        from scipy.sparse import csc_array

        begin, need, amount = self.shape.entries(self.levels)
        supply = np.repeat(self.supply, np.diff(begin))
        values = np.minimum(supply if amount is None else supply * amount, self.demand[need])
        matrix = csc_array((values, need.copy(), begin.copy()), (len(self.demand), len(self.cost)))
        matrix.eliminate_zeros()
        return matrix

    def take(self, options: Array) -> "Problem":
        """Return the problem with these options alone, in this order, and without labels or rules."""
        return replace(
            self,
            shape=self.shape.take(options),
            cost=self.cost[options],
            supply=self.supply[options],
            limit=self.limit[options],
            levels=self.levels and self.levels.take(options),
            labels=Labels(),
            rules=None,
            given=None,
            caps=self.caps and self.caps.take(options),
        )

    def keep(self, needs: Array) -> "Problem":
        """Return the problem with only the needs that this mask marks, and without labels or rules."""
        levels = self.levels and Levels(self.levels.need[needs], self.levels.option)
        shape = self.shape if needs.all() else self.shape.keep(needs)
        return replace(
            self,
            shape=shape,
            demand=self.demand[needs],
            levels=levels,
            labels=Labels(),
            rules=None,
            given=None,
        )


def assemble(
    shape: Shape,
    option_count: int,
    cost: Any = 1,
    demand: Any = 1,
    supply: Any = 1,
    limit: Any = None,
    priority: Any = None,
    need_priority: Any = None,
    *,
    amount: Any = None,
    labels: Labels | None = None,
    **rules: Any,
) -> Problem:
    """Check the numbers and put them on a shape. Each is a scalar, an array or `numbers.Decimals`.

    `rules` are the keywords of `Problem.with_rules`.
    """
    costs = numbers.decimals(cost, option_count, "cost", "nearest")
    demands = numbers.decimals(demand, shape.need_count, "demand", "up")
    supplies = numbers.decimals(supply, option_count, "supply", "down")
    amounts = None
    if amount is not None and isinstance(shape, Sets):
        amounts = numbers.decimals(amount, shape.size(), "amount", "down")
    rounded = any(side and side.rounded for side in (demands, supplies, amounts))
    given = Given.of(shape, demands, supplies, amounts) if rounded else None
    if amounts is not None and isinstance(shape, Sets):
        each = supplies._replace(units=np.repeat(supplies.units, np.diff(shape.begin)), given=None)
        demands, amounts = numbers.common_unit(demands, numbers.product(each, amounts, "supply x amount"))
        shape, units = shape.with_amounts(amounts.units)
        supplies = amounts._replace(units=units)
    else:
        demands, supplies = numbers.common_unit(demands, supplies)
    labels, levels = labels or Labels(), None
    if (priority is None) != (need_priority is None):
        raise InputError("Give both priority and need_priority, or neither.")
    if priority is not None:
        priority = numbers.sized(priority, option_count, "priority").copy()
        need_priority = numbers.sized(need_priority, shape.need_count, "need_priority").copy()
        levels = rank_priorities(need_priority, priority)
        labels = replace(labels, priority=priority, need_priority=need_priority)
    sides = (("Costs", "", costs), ("Demands", " up", demands), ("Supplies", " down", supplies))
    notes = [
        f"{name} were rounded{way} to {side.digits} decimals." for name, way, side in sides if side.rounded
    ]
    return Problem(
        shape,
        demands.units,
        costs.units,
        supplies.units,
        numbers.limits(limit, option_count),
        levels,
        costs.digits,
        demands.digits,
        replace(labels, notes=(*labels.notes, *notes)),
        given=given,
    ).with_rules(**rules)


def rank_priorities(need_priority: Array, priority: Array) -> Levels:
    """Return the fewest levels that say which option is high enough for which need."""
    for name, values in (("need_priority", need_priority), ("priority", priority)):
        numbers.refuse(np.isnan(values), values, name, "it must be a number")
    distinct, need = np.unique(need_priority, return_inverse=True)
    return Levels(need.astype(np.int64) + 1, np.searchsorted(distinct, priority, "right").astype(np.int64))
