"""Files that appear whole or not at all, and never in place of an input."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mincover.model.errors import InputError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Raise an error if `path` is one of the inputs, or if no file could be written there."""
    path = Path(path)
    try:
        if path.exists() and any(os.path.exists(source) and path.samefile(source) for source in inputs):
            raise InputError(f"{path} is an input, and an input is never overwritten. Choose another name.")
        if path.is_dir():
            raise InputError(f"{path} cannot be written: it is a folder. Give the name of a file.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path} cannot be written: it is read-only.")
        folder = Path(os.path.realpath(path)).parent
        if not folder.is_dir():
            raise InputError(f"{path} cannot be written: the folder {path.parent} does not exist.")
        if not _is_stream(path):
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, and rename it to `path` if the block ends well."""
    path = Path(path)
    target = Path(os.path.realpath(path))  # A link keeps pointing at the new file.
    temporary = target.with_name(f".{secrets.token_hex(6)}.part{path.suffix.lower()}")
    try:
        if _is_stream(path):
            yield path
            return
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # Some file systems report a full disk only now.
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _is_stream(path: Path) -> bool:
    """Whether this is a pipe or a device, which is written to and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be written: {(error.strerror or str(error)).rstrip('.')}.")
