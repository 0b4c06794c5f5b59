"""MPS and LP files: text -> `Program` -> the same without helper columns -> `Problem`.

The text is parsed here, since HiGHS's readers leave out parts of what other tools write, without a word.
"""

from mincover.formats.settings import Settings
from mincover.formats.source import Source
from mincover.formats.whole.programs.covering import as_problem
from mincover.formats.whole.programs.draft import BadLine, NotCovering
from mincover.formats.whole.programs.lp import parse_lp
from mincover.formats.whole.programs.mps import parse_mps
from mincover.formats.whole.programs.simplifying import simplified
from mincover.model.errors import InputError
from mincover.model.problem import Problem

COVERING = (
    "A covering program minimises costs of 0 or more over whole numbers of 0 or more, "
    "and the coefficients of each row have one sign."
)


def read_program(source: Source, settings: Settings) -> Problem:
    path, data, kind = source
    try:
        draft = (parse_mps if kind == "mps" else parse_lp)(data.decode().rstrip().split("\n"))
        problem = as_problem(simplified(draft.program(path), draft.notes), draft.notes)
    except BadLine as fault:
        raise InputError(f"{path}, line {fault.line}: {fault.cause}.") from None
    except NotCovering as fault:
        raise InputError(f"{path} is not a covering program: {fault}. {COVERING}") from None
    settings.notes.extend(f"In {path}, {note}" for note in draft.notes)
    settings.warnings.extend(f"In {path}, {warning}" for warning in draft.warnings)
    return problem
