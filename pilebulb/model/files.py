"""Writing files so that a failure or an interruption leaves the earlier ones whole."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pilebulb.model.errors import InputError


@contextmanager
def staging(folder: Path, stale: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` only if the block succeeds.

    Files that match a pattern in `stale` and that the block did not write are then removed, so
    that an earlier run's output cannot pass for part of this one.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix=".pilebulb-", dir=folder)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror}). Choose another folder."
        ) from None
    with scratch as name:
        yield Path(name)
        written = sorted(p.relative_to(name) for p in Path(name).rglob("*") if p.is_file())
        for path in written:
            if (folder / path).is_dir():
                raise InputError(f"{folder / path} is a folder. Move it, or choose another name.")
        for path in written:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (name / path).replace(folder / path)
        for old in [old for pattern in stale for old in folder.glob(pattern)]:
            if old.relative_to(folder) not in written:
                old.unlink()


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """Yield a scratch path of the same name, which replaces `path` if the block succeeds."""
    path = Path(path)
    with staging(path.parent) as scratch:
        yield scratch / path.name
