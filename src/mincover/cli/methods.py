"""`mincover methods`: the table of methods, and which of them apply to an input."""

from mincover.cli import console
from mincover.cli.source import Source, warn_of
from mincover.cli.stopping import STOP
from mincover.methods import METHODS
from mincover.model.standard import standard_form
from mincover.model.text import aligned
from mincover.solving.stages import obstacle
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
        if others := [(name, why) for name, why in obstacles.items() if why]:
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
        standard = standard_form(problem.lowered(available(problem)).relaxed)
        return {name: obstacle(method, standard) for name, method in METHODS.items()}

    return STOP.unless_asked(ask)
