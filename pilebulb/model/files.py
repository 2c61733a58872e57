"""Writing files so that a failure or an interruption leaves the earlier ones whole."""

import errno
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pilebulb.model.causes import os_cause
from pilebulb.model.errors import OutputError
from pilebulb.model.message import Message, about, join, msg, sentences

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SCRATCH = re.compile(r"\.pilebulb-[0-9a-f]{8}")
_BLOCK = 1 << 16  # bytes: more than is left in a file's last block, on usual file systems


def cannot_write(path: Path | str, error: OSError, action: str = "written") -> OutputError:
    """The error that names the user's file, though its copy in a scratch folder was at fault."""
    shown = path
    if not isinstance(path, Message):  # a place such as standard output is a message, not a path
        shown = Path(*(part for part in Path(path).parts if not _SCRATCH.fullmatch(part)))
    if error.errno == errno.EFBIG:
        mend = msg("Raise the limit on a file's size, or choose another disk.")
    elif error.errno in NO_ROOM:
        mend = msg("Free some space on that disk, or choose another.")
    elif action == "written":
        mend = msg("Choose another folder.")
    else:
        mend = msg("Close any program that has it open, or choose another name.")
    cause = os_cause(error)
    faults = {
        "written": msg("cannot be written ({cause}).", cause=cause),
        "replaced": msg("cannot be replaced ({cause}).", cause=cause),
        "removed": msg("cannot be removed ({cause}).", cause=cause),
    }
    return OutputError(about(str(shown), sentences([faults[action], mend])))


@contextmanager
def writing(path: Path | str, action: str = "written") -> Iterator[None]:
    """Name `path` in the error if the block fails to write: the system's error names no file."""
    try:
        yield
    except OSError as error:
        raise cannot_write(path, error, action) from error


def require_room(path: Path, size: int = _BLOCK) -> None:
    """Raise `OutputError` if a file cannot grow by `size` bytes, and so may have been cut short.

    Compiled libraries and solvers often miss a write that failed, or lose its cause.
    """
    with writing(path), path.open("r+b", buffering=0) as file:
        end = file.seek(0, os.SEEK_END)
        try:
            while size:
                size -= file.write(bytes(size))
        finally:
            file.truncate(end)
        try:
            os.fsync(file.fileno())  # a network drive may say only now that it is full
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # it cannot be asked
                raise


@dataclass
class Outputs:
    """Files that are written in scratch folders, and then all move into place, or none does."""

    _scratches: list[Path] = field(default_factory=list)
    _stale: list[tuple[Path, Iterable[str]]] = field(default_factory=list)
    _current: Path = Path()

    def folder(self, folder: Path, stale: Iterable[str] = ()) -> Path:
        """Where to write the files for `folder`.

        Files there that match a pattern in `stale` and are not written anew will be removed, so
        that an earlier run's output cannot pass for part of this one.
        """
        self._current = self._scratch_in(folder)
        self._stale.append((folder, stale))
        return self._current

    def file(self, path: Path) -> Path:
        """Where to write the file that is to replace `path`."""
        self._current = self._scratch_in(path.parent, path) / path.name
        return self._current

    def _scratch_in(self, folder: Path, named: Path | None = None) -> Path:
        """Not by `mkdtemp`: on Windows, files moved out of its folders stay their owner's alone."""
        scratch = folder / f".pilebulb-{os.urandom(4).hex()}"
        self._scratches.append(scratch)
        with writing(named or folder):
            scratch.mkdir(parents=True)
        return scratch

    def _explain(self, error: OSError) -> None:
        """Raise `OutputError` if this was a failure to write one of the files."""
        if error.filename is not None:
            path = Path(os.fsdecode(error.filename)).absolute()
            for scratch in self._scratches:
                if path.is_relative_to(scratch.absolute()):
                    inside = path.relative_to(scratch.absolute())
                    raise cannot_write(scratch / inside, error) from error
            return
        newest = sorted(_files_in(self._current), key=lambda path: -path.stat().st_mtime_ns)
        if error.errno in (*NO_ROOM, None):  # numpy's error has no number, and so no cause
            for path in newest:
                require_room(path, 1)
        if error.errno in (*NO_ROOM, errno.EIO):
            raise cannot_write(newest[0] if newest else self._current, error) from error

    def _commit(self) -> None:
        moves: dict[Path, Path | None] = {
            scratch.parent / path.relative_to(scratch): path
            for scratch in self._scratches
            for path in _files_in(scratch)
        }
        for target, path in moves.items():
            if target.is_dir():
                raise OutputError(
                    msg("{path} is a folder. Move it, or choose another name.", path=target)
                )
            if path:
                require_room(path, 1)
        for folder, patterns in self._stale:
            for old in (old for pattern in patterns for old in folder.glob(pattern)):
                if not old.is_dir():
                    moves.setdefault(old, None)
        earlier: dict[Path, Path | None] = {}
        try:
            for target, path in moves.items():
                self._move(path, target, earlier)
        except BaseException as error:
            self._roll_back(earlier, error)
            raise

    def _move(self, path: Path | None, target: Path, earlier: dict[Path, Path | None]) -> None:
        """Put `path`, or nothing, at `target`. `earlier` first learns how to undo that."""
        kept = None
        if os.path.lexists(target):
            kept = self._scratch_in(target.parent, target) / target.name
        earlier[target] = kept
        with writing(target, "removed" if not path else "replaced" if kept else "written"):
            if kept and not (path and _linked(target, kept)):
                target.replace(kept)
            if path:
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)

    def _roll_back(self, earlier: dict[Path, Path | None], cause: BaseException) -> None:
        lost = []
        for target, kept in reversed(earlier.items()):
            try:
                if kept is None:
                    if os.path.lexists(target):
                        target.unlink()
                elif os.path.lexists(kept) and not _same(kept, target):
                    kept.replace(target)
            except OSError as error:
                lost.append(
                    msg(
                        "{target} could not be put back as it was ({cause}).",
                        target=target,
                        cause=os_cause(error),
                    )
                )
                if kept:
                    self._scratches.remove(kept.parent)
                    lost.append(msg("The earlier one is kept as {kept}.", kept=kept))
        if lost:
            raise OutputError(join("\n", filter(None, [str(cause), *lost]))) from cause


@contextmanager
def outputs() -> Iterator[Outputs]:
    """Yield `Outputs`, which move into place only if the block succeeds."""
    staged = Outputs()
    try:
        try:
            yield staged
        except OSError as error:
            staged._explain(error)
            raise
        staged._commit()
    finally:
        for scratch in staged._scratches:
            shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def staging(folder: Path, stale: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder`, as `Outputs.folder` describes."""
    with outputs() as staged:
        yield staged.folder(folder, stale)


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """Yield a scratch path of the same name, which replaces `path` if the block succeeds."""
    with outputs() as staged:
        yield staged.file(Path(path))


def _files_in(place: Path) -> list[Path]:
    return sorted(path for path in (place, *place.rglob("*")) if path.is_file())


def _same(one: Path, other: Path) -> bool:
    return os.path.lexists(other) and os.path.samestat(one.lstat(), other.lstat())


def _linked(target: Path, kept: Path) -> bool:
    """Keep a file under a second name, so that its own is never empty.

    Not on Windows, where the second name of an open file could not be removed again.
    """
    if os.name == "nt":
        return False
    try:
        os.link(target, kept, follow_symlinks=False)
    except (OSError, NotImplementedError):  # FAT and many network drives have no links
        return False
    return True
