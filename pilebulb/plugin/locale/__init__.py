"""Messages in the reader's language, by gettext.

`scripts/translations.py` updates the catalogues.
"""

import gettext
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from io import BytesIO
from pathlib import Path

from pilebulb.model.errors import InputError
from pilebulb.model.message import Message, listed, msg

__all__ = ["LANGUAGES", "current_translator", "speaking", "spoken", "translator"]

LANGUAGES = ("en", "zh")
_SPACE_AFTER_STOP = re.compile("(?<=[。？！]) +")  # a full-width stop holds its own space
_language = ContextVar("language", default="en")


@contextmanager
def speaking(lang: str) -> Iterator[None]:
    """Make `lang` the language of what is printed and drawn in the block."""
    token = _language.set(lang)
    try:
        yield
    finally:
        _language.reset(token)


def current_translator() -> Callable[[str], str]:
    return translator(_language.get())


def spoken(text: str) -> str:
    """A message in the language of the command that is running."""
    return current_translator()(text)


@cache
def translator(lang: str) -> Callable[[str], str]:
    """A function from a message to its text in `lang`. Plain text comes back unchanged."""
    if lang not in LANGUAGES:
        said = msg(
            "There is no language {lang!r}. Choose one of: {known}.",
            lang=lang,
            known=listed(LANGUAGES),
        )
        raise InputError(said)
    return partial(_translated, lang)  # which pickles, for the process that draws


def _translated(lang: str, text: str) -> str:
    if lang == "en" or not isinstance(text, Message):
        return text
    catalogue = _catalogue(lang)

    def look_up(context: str, template: str) -> str:
        return catalogue.pgettext(context, template) if context else catalogue.gettext(template)

    return _SPACE_AFTER_STOP.sub("", text.translated(look_up))


@cache
def _catalogue(lang: str) -> gettext.NullTranslations:
    """The `.po` file is compiled when it changes, so that no `.mo` file can be out of date."""
    from pilebulb.model.store import kept

    source = (Path(__file__).parent / lang / "LC_MESSAGES" / "pilebulb.po").read_bytes()
    return gettext.GNUTranslations(BytesIO(kept(lang, source, lambda: _compiled(source))))


def _compiled(source: bytes) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    write_mo(machine := BytesIO(), read_po(BytesIO(source)))
    return machine.getvalue()
