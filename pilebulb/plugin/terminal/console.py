"""Talking to the terminal. Results go to standard output, all else to standard error."""

import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment
from rich.text import Text

from pilebulb.model.errors import CaseWarning
from pilebulb.model.message import about, msg, sentences
from pilebulb.model.progress import first_wait_told_to, watched_by
from pilebulb.plugin.locale import current_translator, spoken
from pilebulb.plugin.terminal.progress import Meter
from pilebulb.plugin.terminal.streams import printable, styled

_REDIRECTED_WIDTH = 120
BUG = msg("This is a fault in pilebulb, not in your input.")
REPORT_IT = msg("Please report it, with the traceback above and the case file.")
_drawing: list[Console] = []  # those that show a meter, above which a remark must be printed


class _Console(Console):
    """Translates messages. Sends its own colours, and no control character that is in the text."""

    def render_str(self, text: str, **options: Any) -> Text:
        return super().render_str(printable(spoken(text)), **options)

    def render(self, *what: Any, **options: Any) -> Iterator[Segment]:
        for part in super().render(*what, **options):
            yield part if part.control else Segment(printable(part.text), part.style)

    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which means that `check` disagrees


def console(stderr: bool = False) -> Console:
    """A console that takes no markup from users' text."""
    stream = styled(sys.stderr if stderr else sys.stdout)
    width = None if stream.isatty() else _REDIRECTED_WIDTH
    return _Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def say(text: str, style: str | None = None) -> None:
    """A line of results. The terminal wraps it, so that a path in it can still be copied."""
    console().print(text, style=style, soft_wrap=True)


def remark(text: str, style: str | None = None) -> None:
    """A line that is no result, on standard error."""
    console(stderr=True).print(text, style=style, soft_wrap=True)


def paragraph(text: str, style: str | None = None, stderr: bool = False) -> None:
    """Prose, which in a terminal breaks between words. Chinese may break anywhere."""
    out, text = console(stderr), spoken(text)
    out.print(text, style=style, soft_wrap=not out.is_terminal or cell_len(text) > len(text))


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, CaseWarning, stacklevel=2)


@contextmanager
def gathering_warnings() -> Iterator[None]:
    """Print warnings at the end, where they are seen, and each only once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CaseWarning)
        try:
            yield
        finally:
            texts = list(dict.fromkeys(str(warning.message) for warning in caught))
            for text in texts:
                if not any(other.endswith(f": {text}") for other in texts):
                    paragraph(msg("warning: {text}", text=text), "yellow", stderr=True)


def explaining_waits() -> AbstractContextManager[None]:
    """Say once that kernels are being compiled. Their threads know no language, so it is fixed."""
    translate = current_translator()

    def explain(why: str) -> None:
        out = _drawing[-1] if _drawing else console(stderr=True)
        out.print(translate(why), soft_wrap=True)

    return first_wait_told_to(explain)


def complain(message: str, status: int) -> int:
    for line in spoken(message).rstrip("\n").split("\n"):
        remark(msg("error: {text}", text=line), "red")
    return status


def report_bug(error: BaseException) -> int:
    """Show an exception that no input should cause, and return the status for it."""
    print("".join(traceback.format_exception(error)), end="", file=sys.stderr)
    return complain(sentences([BUG, REPORT_IT]), 4)


@contextmanager
def step(name: str, quiet: bool = False) -> Iterator[None]:
    """Show how far a long step has got, and then how long it took.

    A `quiet` step is usually short. It is shown only if it lasts, and leaves no line in a terminal.
    """
    out = console(stderr=True)
    meter = Meter(name, out, quiet)
    if not (out.is_terminal or quiet):
        out.print(name + " ...")
    with watched_by(meter.update), _drawn(meter, out):
        yield
    if out.is_terminal and not quiet:
        out.print(about(name, f"{meter.seconds:.1f} s"), style="dim")


@contextmanager
def _drawn(meter: Meter, out: Console) -> Iterator[None]:
    if not out.is_terminal:
        yield
        return
    from rich.live import Live

    # Not `out.status`: it takes over the streams, and would obey colour codes printed to them.
    with Live(meter, console=out, transient=True, redirect_stdout=False, redirect_stderr=False):
        _drawing.append(out)
        try:
            yield
        finally:
            _drawing.pop()
