"""How messages quote and list what a user wrote."""

from collections.abc import Sequence

LONGEST_QUOTE = 60
LONGEST_LIST = 20


def quoted(text: object) -> str:
    """Return `text` in quotes, short, on one line, and without characters that steer a terminal."""
    text = str(text)
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:LONGEST_QUOTE])
    return f'"{shown}{"..." if len(text) > LONGEST_QUOTE else ""}"'


def listed(texts: Sequence[object], most: int = LONGEST_LIST, total: int | None = None) -> str:
    """Return the first few texts, quoted, and how many more there are."""
    more = (len(texts) if total is None else total) - most
    return (", ".join(map(quoted, texts[:most])) or "none") + (f" and {more:,} more" if more > 0 else "")
