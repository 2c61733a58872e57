"""`--help` in the reader's language."""

import argparse

from pilebulb.model.message import msg
from pilebulb.plugin.locale import spoken

# argparse writes these itself. Each is found by its English, which a message is equal to.
_ITS_OWN: dict[str, str] = {
    text: text
    for text in (
        msg("positional arguments"),
        msg("options"),
        msg("show this help message and exit"),
        msg("show program's version number and exit"),
    )
}


class TranslatedHelp(argparse.HelpFormatter):
    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and _translated(heading))

    def _get_help_string(self, action: argparse.Action) -> str | None:
        return action.help and _translated(action.help)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n".join(indent + line for line in self._split_lines(spoken(text), width))

    def _split_lines(self, text: str, width: int) -> list[str]:
        """Chinese is twice as wide as it is long, and has no spaces to break at."""
        if not text.isascii():
            from rich.cells import cell_len, chop_cells

            if cell_len(text) > len(text):
                return [line.strip() for line in chop_cells(text, width)]
        return super()._split_lines(text, width)


def _translated(text: str) -> str:
    return spoken(_ITS_OWN.get(text, text))
