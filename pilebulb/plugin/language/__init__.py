"""The sentences of results in the reader's language.

Results are written in English. Each `zh*.toml` beside this file pairs English templates with
Chinese ones; see `Phrasebook` for how they are written and matched.
"""

import tomllib
from collections.abc import Callable
from functools import cache
from importlib.resources import files

from pilebulb.model.errors import InputError
from pilebulb.plugin.language.phrasebook import Phrasebook

__all__ = ["LANGUAGES", "translator"]

LANGUAGES = ("en", "zh")


@cache
def translator(lang: str) -> Callable[[str], str]:
    """A function from English to `lang`. Text that it does not know comes back unchanged."""
    if lang not in LANGUAGES:
        raise InputError(f"There is no language {lang!r}. Choose one of: {', '.join(LANGUAGES)}.")
    return str if lang == "en" else Phrasebook(catalogue(lang)).translate


def catalogue(lang: str) -> dict[str, str]:
    """Every pair of templates of a language."""
    pairs: dict[str, str] = {}
    for path in sorted(files(__name__).iterdir(), key=lambda path: path.name):
        if path.name.startswith(lang) and path.name.endswith(".toml"):
            pairs |= tomllib.loads(path.read_text(encoding="utf-8"))
    return pairs
