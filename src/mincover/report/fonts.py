"""Fonts for names in any script. Matplotlib's own has no 東京, and would draw two boxes."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

FAMILY = "DejaVu Sans"


def find_fonts(figure: Figure) -> None:
    """Give each text the installed fonts that it needs. A letter that none has is spelt as its code point."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    letters = frozenset("".join(text.get_text() for text in texts)) - {"\n"}
    families, missing = _families(letters)
    spelling = {ord(letter): f"[U+{ord(letter):04X}]" for letter in missing}
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)) if missing else ():
        names = [name.get_text() for name in axis.get_ticklabels()]
        if not missing.isdisjoint("".join(names)):
            axis.set_ticklabels([name.translate(spelling) for name in names])
    for text in texts:
        text.set(fontfamily=families, text=text.get_text().translate(spelling))


@cache
def _families(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Return the families that have these letters, and the letters that remain."""
    families: list[str] = []
    for path in _font_files():
        with suppress(OSError, RuntimeError, NotImplementedError):  # Damaged fonts, and those of bitmaps.
            font = FT2Font(path)
            found = {letter for letter in letters if font.get_char_index(ord(letter))}
            # A font of last resort has every letter, as a box.
            if (found or not families) and "lastresort" not in font.family_name.lower().replace(" ", ""):
                if font.family_name not in font_manager.get_font_names():
                    font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                letters -= found
        if not letters:
            break
    return families, letters


def _font_files() -> Iterator[str]:
    """The system is asked anew, since Matplotlib's list lacks what was installed after its first run."""
    yield str(font_manager.findfont(FAMILY))
    yield from sorted(font_manager.findSystemFonts(), key=lambda path: ("sans" not in path.lower(), path))
