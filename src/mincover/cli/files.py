"""`mincover convert` and `mincover example`, which only write files."""

import shlex
from pathlib import Path

from mincover.cli import console
from mincover.cli.source import Source, warn_of
from mincover.model.text import aligned, printable


def convert(source: Source, target: Path) -> None:
    from mincover import formats

    problem = source.read()
    written = formats.convert(problem, target)
    warn_of(problem)
    console.say(printable(f"Wrote {' and '.join(map(str, written))}."))


def example(name: str | None, folder: Path | None) -> None:
    from mincover.examples import EXAMPLES, write

    if name is None:
        console.say("\n".join(aligned([(name, each.about) for name, each in EXAMPLES.items()], "<<")))
        return
    paths = [str(path) for path in write(name, folder or name)]
    console.say(f"{EXAMPLES[name].about}\nWrote {' and '.join(paths)}. To solve it:\n")
    console.say(f"  mincover solve {shlex.join(paths)}")
