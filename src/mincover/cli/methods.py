"""`mincover methods`: the table of methods, and which of them apply to an input."""

from dataclasses import replace

from mincover.cli import console
from mincover.cli.source import Source, warn_of
from mincover.cli.stopping import STOP
from mincover.methods import METHODS
from mincover.model.text import aligned
from mincover.verify.plan import available


def run(source: Source, as_json: bool) -> None:
    obstacles = _obstacles(source) if source.paths else None
    if as_json:
        rows = [
            {"name": name, "input": method.applies_to, "factor": method.factor}
            | ({"applies": not obstacles[name], "obstacle": obstacles[name]} if obstacles else {})
            for name, method in METHODS.items()
        ]
        console.say_json({"methods": rows})
    elif obstacles:
        applying = [(name, method.factor) for name, method in METHODS.items() if not obstacles[name]]
        lines = aligned([("applies", "factor"), *applying], "<<")
        if others := [(name, obstacle) for name, obstacle in obstacles.items() if obstacle]:
            lines += ["", *aligned([("does not apply", "why"), *others], "<<")]
        console.say("\n".join(lines))
    else:
        table = [(name, method.applies_to, method.factor) for name, method in METHODS.items()]
        console.say("\n".join(aligned([("method", "input", "factor"), *table], "<<<")))


def _obstacles(source: Source) -> dict[str, str | None]:
    """Ask as `solve` would: of the problem whose demands can all be met."""
    problem = source.read()
    warn_of(problem)

    def ask() -> dict[str, str | None]:
        feasible = replace(problem, demand=available(problem))
        return {name: method.obstacle(feasible) for name, method in METHODS.items()}

    return STOP.unless_asked(ask)
