"""Writes an export into a folder that may hold other people's files, and other decoders.

`TOP.sha256` lists what the export of a top wrote, as `sha256sum` would. A file is that top's for
as long as it has a listed digest. Names in a list are only ever looked up among the folder's own
entries, so no list can lead outside it.
"""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from ldpcgen.design import InputError
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import make_folder, write_atomically

from .unlisted_exports import files_of_unlisted_export

_HEADING = "# Written by ldpcgen: the files that the next export of this top may replace.\n"
# Pairs of a file's name and a digest.
_Claims = set[tuple[str, str]]


def digest_list(top: str) -> str:
    return f"{top}.sha256"


def replace_export(
    folder: Path, top: str, texts: Mapping[str, str], *, force: bool, dry_run: bool = False
) -> None:
    """Write `texts`, and remove the rest of this top's last export; or refuse, and do neither."""
    new = {(name, hashlib.sha256(text.encode()).hexdigest()) for name, text in texts.items()}
    try:
        entries = {path.name: path for path in make_folder(folder).iterdir()}
        tops = {path.stem for path in entries.values() if path.suffix in (".sha256", ".f")}
        claims = {each: _claims(each, entries) for each in sorted(tops)}
        own = claims.pop(top, set())
        others = {claim: each for each in claims for claim in claims[each]}
        wanted = {*texts, digest_list(top)}
        # A file that another top has taken over is no longer ours to remove.
        stale = {
            name
            for name, _ in own
            if name in entries.keys() - wanted
            and not entries[name].is_dir()
            and (name, _digest(entries[name])) not in others
        }
        # Names that differ only in case are one file on some systems.
        absent = {name.lower() for name in wanted - entries.keys()}
        touched = [n for n in sorted(entries) if n in wanted or n in stale or n.lower() in absent]
        objections = {
            name: reason
            for name in touched
            if (reason := _objection(entries[name], top, wanted, own, new, others))
        }
        _refuse(folder, objections, wanted, force)
        if dry_run:
            return
        # Force overwrites what is in the way, but removes nothing that may hold somebody's work.
        stale -= objections.keys()
        for name in sorted(objections.keys() & wanted):
            other = others.get((name, _digest(entries[name])))
            broken = f"; export the decoder {other!r} again, with another --prefix" if other else ""
            warn(f"--force overwrites {folder / name}{broken}")

        for link in filter(Path.is_symlink, (folder / name for name in wanted)):
            link.unlink()
        # Until the end both exports are listed, so that an interrupted one can be run again.
        write_atomically(folder / digest_list(top), _listed(own | new))
        for name in stale:
            entries[name].unlink()
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror}; choose another place"
        ) from None
    for name, text in texts.items():
        write_atomically(folder / name, text)
    write_atomically(folder / digest_list(top), _listed(new))


def _objection(
    path: Path,
    top: str,
    wanted: set[str],
    own: _Claims,
    new: _Claims,
    others: Mapping[tuple[str, str], str],
) -> str | None:
    """Why this file may be neither replaced nor removed."""
    found = path.name, _digest(path)
    if path.is_symlink():
        return "is a symbolic link"
    if path.name == digest_list(top) and _read_list(path) is not None:
        return None
    if found in own and (found in new or found not in others):
        return None
    if found in others:
        return f"belongs to the decoder {others[found]!r}, so choose another --top or --prefix"
    if any(name == path.name for name, _ in own):
        return "was changed after it was exported"
    if path.name not in wanted:
        return "differs only in case from a file of this export"
    return f"was not written by an export of {top}"


def _refuse(folder: Path, objections: Mapping[str, str], wanted: set[str], force: bool) -> None:
    for path in (folder / name for name in objections if name in wanted):
        if not (path.is_symlink() or path.is_file()):
            raise InputError(f"{path} is not a plain file; move it, or write to another folder")
    if objections and not force:
        (name, reason), *rest = objections.items()
        more = f" (also in the way: {', '.join(name for name, _ in rest)})" if rest else ""
        raise InputError(
            f"{folder / name} {reason}{more}; write to another folder, or overwrite with --force"
        )


def _claims(top: str, entries: Mapping[str, Path]) -> _Claims:
    if digest_list(top) in entries:
        listed = _read_list(entries[digest_list(top)])
        if listed is not None:
            return listed
    return {(name, _digest(entries[name])) for name in files_of_unlisted_export(top, entries)}


def _read_list(path: Path) -> _Claims | None:
    """None if it is somebody else's file."""
    if not _digest(path):
        return None
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        if file.read(len(_HEADING) - 1) != _HEADING.rstrip():
            return None
        lines = re.findall(r"^([0-9a-f]{64})\s+(\w+\.\w+)\s*$", file.read(), re.M)
    return {(name, digest) for digest, name in lines}


def _listed(claims: _Claims) -> str:
    return _HEADING + "".join(f"{digest}  {name}\n" for name, digest in sorted(claims))


def _digest(path: Path) -> str:
    """Empty for all but a plain file that can be read."""
    if path.is_symlink() or not path.is_file():
        return ""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
