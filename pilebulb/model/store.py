"""What is slow to make and is kept on disk between runs: machine code, tables and translations.

A file is named by a digest of all that it was made from, so none is ever out of date. Whatever is
wrong with the store costs only the time to make its contents again.
"""

import hashlib
import os
import pickle
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

T = TypeVar("T")


def file_name(subject: str, source: object) -> str:
    """The name for what is made from `source`: bytes, or a value whose `repr` tells all of it."""
    digest = hashlib.sha256(source if isinstance(source, bytes) else repr(source).encode())
    return f"{subject}-{digest.hexdigest()[:32]}.kept"


def kept(subject: str, source: object, make: Callable[[], T]) -> T:
    """What `make` gives, which must depend on nothing but `source`."""
    name = file_name(subject, source)
    if (content := read(name)) is None:
        write(name, content := make())
    return cast(T, content)


def read(name: str) -> Any:
    """None if it is missing or damaged. Damage could give wrong numbers, hence the checksum."""
    for folder in _folders():
        with suppress(Exception):  # unpickling what another version wrote can raise anything
            data = (folder / name).read_bytes()
            if data[-4:] == _checksum(data[:-4]):
                return pickle.loads(data)
    return None


def write(name: str, content: object) -> None:
    """Other processes see the whole file or none of it."""
    data = pickle.dumps(content)
    for folder in filter(_is_writable, _folders()):
        scratch = folder / f"{name}.{os.urandom(4).hex()}"
        try:
            with suppress(OSError):
                scratch.write_bytes(data + _checksum(data))
                scratch.replace(folder / name)
        finally:
            with suppress(OSError):
                scratch.unlink()


def can_keep() -> bool:
    return any(map(_is_writable, _folders()))


def _folders() -> Iterator[Path]:
    """The places to read from. They end with the first that can be written."""
    for folder in _places():
        yield folder
        if _is_writable(folder):
            return


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "pilebulb")
    yield Path(__file__).parents[1] / "__pycache__"
    if own := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        yield Path(own, "pilebulb")
    else:
        with suppress(RuntimeError):  # the user has no home
            caches = "Library/Caches" if sys.platform == "darwin" else ".cache"
            yield Path.home() / caches / "pilebulb"


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)
