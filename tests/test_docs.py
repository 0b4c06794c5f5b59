"""The guides and references, run from top to bottom."""

import re
import shlex
from pathlib import Path

import pytest

from mincover.cli import run

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS / f"{name}.md" for name in ("command", "python", "certificates")] + sorted(
    DOCS.glob("guides/*.md")
)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_code_runs_and_prints_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    """Each line of a `text` block must be among those that the block before it printed."""
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(sh|python|text)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    names, printed = {}, []
    assert blocks
    for language, code in blocks:
        if language == "text":
            assert [line for line in code.splitlines() if line.split() not in printed] == []
            continue
        if language == "python":
            exec(code, names)
        else:
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert (program, run(arguments)) == ("mincover", 1 if "# exits with 1" in line else 0)
        printed = [[], *(line.split() for line in capsys.readouterr().out.splitlines())]
