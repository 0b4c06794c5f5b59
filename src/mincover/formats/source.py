"""From a path to unpacked bytes, from bytes to UTF-8, and from content to format."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from mincover.formats import limits
from mincover.formats.settings import Settings
from mincover.model.errors import InputError

CHUNK = 1 << 24
HEAD = 1 << 20  # Bytes that tell the format; room for a long opening comment.

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {b"PK\x03\x04": "xlsx", b"PAR1": "parquet"}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or has a password. Save it as .xlsx, without one",
    b"\xfd7zXZ": "packed with xz. Unpack it, or pack it with gzip",
    b"BZh91AY": "packed with bzip2. Unpack it, or pack it with gzip",
    b"%PDF-": "a PDF. Save the table as CSV or xlsx",
}
_TEXT = {
    "orlib": rb"\A\s*\d+[ \t]*[ \t\n]\s*\d+(?:\s[\d\s.]{0,200})?(?:\Z|\s[^\n,;]*(?:\n|\Z))",
    "pace": rb"\A(?:c[^\n]*+\n|[ \t]*\n)*+[ \t]*p[ \t]+[a-z]+[ \t]+\S+[ \t]+\S",
    "marxan": rb"(?m)^[ \t]*(?:INPUTDIR|PUNAME|SPECNAME|PUVSPRNAME)[ \t]+[^\s,]",
    "mps": rb"(?im)^ROWS[ \t]*\n(?:\*[^\n]*+\n|[ \t]*\n)*+[ \t]*[NGLE][ \t]",
    "lp": rb"(?im)\A(?:\\[^\n]*+\n|\s)*+(?:min|max)(?:imi[sz]e|imum)?"
    rb"(?:[ \t]*\n[^\n:,;]*:|\s(?s:.*?)^[ \t]*(?:(?:subject to|such that|s\.t\.|st)\s|end[ \t]*$))",
}
_SUFFIXES = {".mps": "mps", ".lp": "lp", ".hgr": "pace"}


class Source(NamedTuple):
    """An input file. Text is UTF-8 with LF line ends; "orlib" stands for scp, rail and steiner alike."""

    path: Path
    data: bytes
    format: str


def is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def open_source(path: Path, settings: Settings) -> Source:
    if os.path.isdir(path):
        return Source(path, b"", "marxan")  # The one format that is a folder.
    data = _unpacked(path)
    for magic, cause in _UNREAD.items():
        if data.startswith(magic):
            raise InputError(f"{path} is {cause}.")
    binary = _BINARY.get(data[:4])
    if settings.format and binary != (settings.format if settings.format in _BINARY.values() else None):
        raise InputError(f"{path} holds {binary or 'text'}, but --format says {settings.format}.")
    if binary:
        return Source(path, data, binary)
    text = _as_utf8(path, data, settings)
    if not text or text.isspace():
        raise InputError(f"{path} is empty.")
    return Source(path, text, settings.format or _format_of(path, text[:HEAD]))


def line_of(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


def _unpacked(path: Path) -> bytes:
    try:
        limits.check_size(path, path.stat().st_size, limits.MOST_BYTES, "bytes")
        with path.open("rb") as file:
            data = _bounded(path, file)
        if data.startswith(b"\x1f\x8b"):
            data = _bounded(path, gzip.GzipFile(fileobj=io.BytesIO(data)))
    except InputError:
        raise
    except (FileNotFoundError, ValueError):
        raise InputError(f"{path} does not exist.") from None
    except EOFError:
        raise InputError(f"{path} is cut off: its gzip data ends too soon.") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path} is a damaged gzip file: {error}.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return data


def _bounded(path: Path, file: io.BufferedIOBase) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(CHUNK):
        data.write(chunk)
        if data.tell() > limits.MOST_BYTES:
            raise InputError(f"{path} unpacks to more than the limit of {limits.MOST_BYTES:,} bytes.")
    return data.getvalue()


def _as_utf8(path: Path, data: bytes, settings: Settings) -> bytes:
    data = data.removeprefix(codecs.BOM_UTF8)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked_utf16(data[:200]))
    if encoding is None and not _is_utf8(data):
        encoding = settings.encoding
        if encoding is None:
            data = _from_windows(data)
            settings.notes.append(
                f"{path} is not UTF-8, and was read as Windows-1252. "
                "If its names look wrong, give its code page with --encoding."
            )
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(f"{path} is cut off, or is not {encoding} text ({error}).") from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (at := data.find(b"\0")) >= 0:
        raise InputError(
            f"{path}, line {line_of(data, at)}: a NUL byte. The file is damaged, or is not text."
        )
    return data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.


def _unmarked_utf16(head: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(odd - even) <= len(head) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _from_windows(data: bytes) -> bytes:
    """Keep what is valid UTF-8, since edited files mix both, and read the other bytes as Windows-1252."""
    strays = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
    }
    return data.decode(errors="surrogateescape").translate(strays).encode()


def _format_of(path: Path, head: bytes) -> str:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    told = next((name for name, pattern in _TEXT.items() if re.search(pattern, head)), None)
    return told or _SUFFIXES.get(suffix, "csv")
