"""Names that every mesh format and solver takes."""

import re
import unicodedata
from collections.abc import Iterable

from pilebulb.mesh.data import Mesh

_RESERVED = ("NALL", "EALL", "MaterialIDs")  # what the files call their own sets and arrays


def safe_names(names: Iterable[str], limit: int = 64) -> list[str]:
    """A label for each name, in order: a letter, then ASCII letters, digits and underscores.

    Labels have at most `limit` characters and differ even when case is ignored. A name that is
    already such a label is kept; later ones that would clash end in `_2`, `_3` and so on.
    """
    names = list(names)
    cleaned = [_clean(name)[:limit] for name in names]
    labels, taken = list(cleaned), set()
    for i in sorted(range(len(names)), key=lambda i: cleaned[i] != names[i]):
        count = 1
        while labels[i].lower() in taken:
            count += 1
            labels[i] = f"{cleaned[i][: limit - len(str(count)) - 1]}_{count}"
        taken.add(labels[i].lower())
    return labels


def group_labels(mesh: Mesh) -> tuple[list[str], list[str]]:
    """The labels of the regions and of the boundaries, no two alike, for every format."""
    labels = safe_names([*_RESERVED, *mesh.region_names, *mesh.boundaries])[len(_RESERVED) :]
    return labels[: len(mesh.region_names)], labels[len(mesh.region_names) :]


def _clean(name: str) -> str:
    """Accents go, other scripts' letters become code points (`u7c98`), the rest underscores."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spelt = "".join(f"u{ord(c):04x}" if c.isalnum() and not c.isascii() else c for c in letters)
    label = "_".join(re.findall(r"\w+", spelt, re.ASCII))
    return label if label[:1].isalpha() else f"group_{label}".rstrip("_")
