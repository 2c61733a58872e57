"""Words on pictures, in whatever script and language they are written."""

import textwrap
from contextlib import suppress
from io import BytesIO
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from pilebulb.validation.pictures.studio import Translate

DPI = 140
_USUAL = "DejaVu Sans"


def lettering(text: str, otherwise: str, width: int) -> dict[str, Any]:
    """Arguments of `Figure.text` that draw `text` literally, cut to about `width` letters.

    `otherwise` stands in when the text is empty or no installed font can draw it.
    """
    families = _families(" ".join(text.split()))
    if not text.strip() or families is None:
        text, families = otherwise, [_USUAL]
    # Scripts beyond the usual font are mostly twice as wide.
    lines = textwrap.wrap(" ".join(text.split()), width // len(families))
    shown = lines[0] + ("\N{HORIZONTAL ELLIPSIS}" if len(lines) > 1 else "") if lines else ""
    # A message that fits is passed on as it is, so that `png` can still translate it.
    return {"s": text if shown == text else shown, "family": families, "parse_math": False}


def png(figure: Figure, translate: Translate | None = None) -> bytes:
    """The figure as a PNG, sharp enough for a printed report.

    Its messages are translated if an installed font can draw them all, and else stay in English.
    """
    if translate:
        _translate_labels(figure, translate)
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI, pil_kwargs={"compress_level": 3})
    return buffer.getvalue()


def font_file(text: str) -> str | None:
    """An installed font that has every letter of `text`, the usual one first."""
    letters, usual = set(text) - {"\n"}, font_manager.findfont(_USUAL)
    return str(usual) if not _lacking(usual, letters) else _font_with(letters)


def _translate_labels(figure: Figure, translate: Translate) -> None:
    labels = {label: translate(label.get_text()) for label in figure.findobj(Text)}
    changed = {label: text for label, text in labels.items() if text != label.get_text()}
    if changed and (families := _families("".join(changed.values()))):
        for label, text in changed.items():
            label.set(text=text, family=families)


def _families(text: str) -> list[str] | None:
    """Font families that between them have every letter of `text`."""
    lacking = _lacking(font_manager.findfont(_USUAL), set(text) - {"\n"})
    if not lacking:
        return [_USUAL]
    path = _font_with(lacking)
    return [_USUAL, FT2Font(path).family_name] if path else None


def _font_with(letters: set[str]) -> str | None:
    # matplotlib's own list is cached, and misses fonts installed since.
    for path in sorted(font_manager.findSystemFonts(), key=lambda p: ("Bold" in p, p)):
        with suppress(OSError, RuntimeError):
            if "LastResort" not in path and not _lacking(path, letters):
                font_manager.fontManager.addfont(path)
                return path
    return None


def _lacking(path: str, letters: set[str]) -> set[str]:
    font = FT2Font(path)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
