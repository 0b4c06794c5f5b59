"""`convert`: a problem as an MPS or LP file, a workbook, or a folder with its tables."""

import re
from contextlib import ExitStack
from pathlib import Path

from mincover.formats.caps_table import caps_frame
from mincover.formats.folders import CAPS, caps_file_in
from mincover.formats.writing.atomic import PathLike, check_writable, replacing
from mincover.formats.writing.exporting import as_tables
from mincover.formats.writing.tables import csv_bytes, write_table
from mincover.model.errors import InputError
from mincover.model.problem import Problem


def convert(problem: Problem, target: PathLike) -> tuple[Path, ...]:
    """Write the problem as .mps, .lp or .xlsx, or into a folder, and return the files written."""
    target = Path(target)
    suffix = target.suffix.lower()
    if suffix not in (".mps", ".lp", ".xlsx"):
        return _write_folder(problem, target)
    check_writable(target, problem.labels.sources)
    if suffix == ".xlsx":
        caps = caps_frame(problem)
        write_table(target, as_tables(problem) | ({CAPS: caps} if len(caps) else {}))
    else:
        from mincover.formats.writing.programs import write_program

        write_program(problem, target)
    return (target,)


def _write_folder(problem: Problem, folder: Path) -> tuple[Path, ...]:
    try:
        if re.fullmatch(r"\.[A-Za-z]{2,7}", folder.suffix) and not folder.is_dir():
            raise InputError(f"{folder} cannot be written: give a .mps, .lp or .xlsx file, or a folder.")
        tables = {folder / f"{name}.csv": frame for name, frame in as_tables(problem).items()}
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    caps, caps_path = caps_frame(problem), folder / f"{CAPS}.csv"
    if len(caps) and caps_path.exists() and not caps_file_in(folder):
        raise InputError(f"{caps_path} cannot be written: it holds something else. Choose another folder.")
    if len(caps) or caps_file_in(folder):  # Or the rules of an earlier problem would stay.
        tables[caps_path] = caps
    for path in tables:
        check_writable(path, problem.labels.sources)
    with ExitStack() as all_files:  # None is renamed into place until all are written.
        for path, frame in tables.items():
            # A space keeps text from being run too, and reading trims it, so names come back unchanged.
            all_files.enter_context(replacing(path)).write_bytes(csv_bytes(frame, guard=" "))
    return tuple(tables)
