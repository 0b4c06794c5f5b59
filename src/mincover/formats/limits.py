"""How large an input may be. Each limit is far above real use, and low enough to refuse in seconds."""

from mincover.model.errors import InputError

MOST_BYTES = 1_000_000_000  # Of one file, unpacked.
MOST_ROWS = 20_000_000  # Needs, options, or rows of a table.
MOST_COLUMNS = 2_000  # Of a table.
MOST_CELLS = 200_000_000  # Of a table, blank ones included.
MOST_SHEET_CELLS = 50_000_000  # Of a sheet, whose blank cells take memory too.
MOST_ENTRIES = 200_000_000  # Pairs of an option and a need that are written out.
MOST_SHIFTS = 3_000_000  # That a table of rules stands for.
MOST_RUNS = 60_000_000  # Stretches of work between breaks, of all options together.
MOST_CHARACTERS = 100  # Of one number.


def check_size(place: object, size: int, most: int, things: str) -> None:
    if size > most:
        raise InputError(f"{place} has {size:,} {things}. The limit is {most:,}.")
