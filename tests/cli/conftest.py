import json
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from mincover.cli import run

NEEDS = "at,demand\n0,2\n1,3\n2,1\n"
OPTIONS = "name,start,end,cost,limit,vendor\n007,0,2,0.1,,Ann\nlate,1,3,0.2,1,Bo\nall,0,3,0.7,,Cy\n"


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_float=Decimal)


@pytest.fixture
def mincover(capsys, tmp_path, monkeypatch):
    """Runs the command in a folder whose needs.csv and options.csv cost 0.4 to cover."""
    monkeypatch.chdir(tmp_path)
    Path("needs.csv").write_text(NEEDS)
    Path("options.csv").write_text(OPTIONS)

    def command(line, *more):
        return Ran(run([*line.split(), *more]), *capsys.readouterr())

    return command
