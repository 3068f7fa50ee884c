"""The one place where users' files are read and results are written."""

import codecs
import os
import secrets
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO
from zipfile import BadZipFile

from . import limits
from .caches import cache_root
from .errors import InputError

PathLike = str | os.PathLike[str]
OVER_LIMIT = f"over the limit of {limits.MAX_FILE_BYTES >> 20} MiB"
# What NumPy raises for a damaged `.npz` file, or for one with other content.
_ARCHIVE_ERRORS = OSError, EOFError, RuntimeError, BadZipFile, zlib.error
NPZ_ERRORS = (*_ARCHIVE_ERRORS, ValueError, KeyError, TypeError)


def read_bytes(path: PathLike) -> bytes:
    """A file's content, or an `InputError` that says why not."""
    try:
        with Path(path).open("rb") as file:
            return read_limited(pieces_of(file), f"{path} is {OVER_LIMIT}")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None


def pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    """As one call would reserve the whole limit."""
    return iter(lambda: file.read(2**20), b"")


def read_limited(pieces: Iterable[bytes], refusal: str) -> bytes:
    data = bytearray()
    for piece in pieces:
        data += piece
        if len(data) > limits.MAX_FILE_BYTES:
            raise InputError(refusal)
    return bytes(data)


def read_text(path: PathLike) -> str:
    return as_text(read_bytes(path), path)


def as_text(data: bytes, path: PathLike) -> str:
    """A text file's content in any common encoding, with plain newlines."""
    # UTF-32 first: its little-endian mark begins with UTF-16's.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    # Our formats are digits and ASCII, so a legacy code page can only touch comments and titles.
    text = data.decode(encoding, errors="replace").rstrip("\x1a")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; check the path and the extension")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def make_folder(path: PathLike) -> Path:
    """Create a folder and its parents, if need be."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot create the folder {path}: {error.strerror}; choose another place"
        ) from None
    return Path(path)


def cache_folder(name: str) -> Path:
    """A folder for results that can be made again. `LDPCGEN_CACHE` moves it."""
    return make_folder(cache_root() / name)


class _Abandoned(Exception):
    """Leaves `replacing` before it replaces anything."""


def require_writable(path: PathLike) -> None:
    """Refuse now what `replacing` would refuse after long work."""
    with suppress(_Abandoned), replacing(path):
        raise _Abandoned


def write_atomically(path: PathLike, content: str | bytes) -> Path:
    with replacing(path) as file:
        # The text may quote a file name that is not valid Unicode.
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)
    return Path(path)


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that replaces `path` in one step at the end, so that no reader sees half of it."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not a plain file; name a file")
    draft = make_folder(target.parent) / f".{secrets.token_hex(6)}.draft"
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
    finally:
        if draft.exists():
            draft.unlink()
