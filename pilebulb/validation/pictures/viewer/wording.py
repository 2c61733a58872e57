"""Text in a VTK scene, whose own fonts have little beyond English."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from vtkmodules.vtkCommonCore import VTK_FONT_FILE

from pilebulb.validation.pictures.lettering import font_file
from pilebulb.validation.pictures.studio import Translate


@dataclass(frozen=True)
class Wording:
    """The scene's language, and the font file that it needs, if any."""

    say: Translate
    font: str | None

    @classmethod
    def chosen(cls, translate: Translate, words: Iterable[str]) -> "Wording":
        """The reader's language if an installed font can draw `words` in it, else English."""
        english = list(words)
        for say in (translate, str):
            text = "".join(map(say, english))
            if text.isascii():
                return cls(say, None)
            if font := font_file(text):
                return cls(say, font)
        return cls(str, None)

    def set_font(self, text_property: Any) -> None:
        if self.font:
            text_property.SetFontFamily(VTK_FONT_FILE)
            text_property.SetFontFile(self.font)
