"""The `pilebulb` command: its subcommands, and its exit status.

Libraries are imported only once the command line is known to be sound, and only for its command.
"""

import argparse
import sys
from collections.abc import Sequence

from pilebulb import __version__
from pilebulb.model.causes import os_cause
from pilebulb.model.errors import InputError, PointsError, ToolError
from pilebulb.model.files import NO_ROOM, cannot_write
from pilebulb.model.message import msg, sentences
from pilebulb.plugin.locale import LANGUAGES, speaking
from pilebulb.plugin.terminal.help import TranslatedHelp
from pilebulb.plugin.terminal.signals import Terminated, interruption, stopping_cleanly
from pilebulb.plugin.terminal.streams import guarded_streams
from pilebulb.plugin.usage.commands import COMMANDS

_UNCHANGED = msg("Earlier outputs are unchanged.")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="pilebulb",
        description=msg("Piled foundations by code methods, exact elasticity and finite elements."),
        epilog=msg(
            "Start with `pilebulb example`. Exit status: 0 done, 1 check found disagreement, "
            "2 bad input or an output that cannot be written, 3 a missing or failed solver or "
            "library, 4 a fault in pilebulb."
        ),
        formatter_class=TranslatedHelp,
    )
    top.add_argument("--version", action="version", version=f"pilebulb {__version__}")
    _add_language(top, "en")
    commands = top.add_subparsers(title=msg("commands"), metavar="COMMAND")
    for name, (summary, configure) in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary, formatter_class=TranslatedHelp
        )
        configure(command)
        _add_language(command, argparse.SUPPRESS)  # a default here would overrule the one above
        command.set_defaults(command=name)
    return top


def _add_language(parser: argparse.ArgumentParser, default: str) -> None:
    about_it = msg("the language of messages, tables, charts and the report (default: en)")
    parser.add_argument("--lang", choices=LANGUAGES, default=default, help=about_it)


def _language(argv: Sequence[str] | None) -> str:
    """`--lang` is read before the rest, since it also serves `--help`."""
    early = argparse.ArgumentParser(add_help=False, exit_on_error=False)
    _add_language(early, "en")
    try:
        return str(early.parse_known_args(argv)[0].lang)
    except argparse.ArgumentError:  # the whole parser says what is wrong
        return "en"


def main(argv: Sequence[str] | None = None) -> int:
    with guarded_streams(), stopping_cleanly(), speaking(_language(argv)):
        try:
            try:
                return _run(argv)
            finally:
                sys.stdout.flush()
        except (Exception, KeyboardInterrupt) as error:
            return _explain(error)


def _run(argv: Sequence[str] | None) -> int:
    top = parser()
    arguments = top.parse_args(argv)
    if "command" not in arguments:
        top.print_help()
        return 2
    from pilebulb.plugin.startup import command_module

    command = command_module(arguments.command)
    from pilebulb.plugin.terminal.console import explaining_waits, gathering_warnings

    try:
        with gathering_warnings(), explaining_waits():
            return int(command.main(arguments))
    except SystemExit as error:  # meshio, for one, exits with the status of a check that disagrees
        raise RuntimeError("A library ended the program") from error


def _explain(error: BaseException) -> int:
    """Say what stopped the command, and return the exit status."""
    import tempfile

    from pilebulb.plugin.terminal.console import complain, report_bug

    match interruption(error) or error:
        case Terminated(signal=signal):
            return complain(
                sentences([msg("Stopped by {signal}.", signal=signal.name), _UNCHANGED]),
                128 + signal,
            )
        case KeyboardInterrupt():
            return complain(sentences([msg("Interrupted."), _UNCHANGED]), 130)
        case PointsError():  # the commands choose their own points
            pass
        case InputError():
            return complain(str(error), 2)
        case ToolError():
            return complain(str(error), 3)
        case ImportError():
            said = msg(
                "{error}. `pilebulb doctor` gives the command that mends it.", error=str(error)
            )
            return complain(said, 3)
        case MemoryError():
            return complain(msg("Out of memory. Use a coarser mesh or fewer points."), 3)
        case BrokenPipeError():
            return 141
        case OSError() as fault if fault.errno in NO_ROOM:
            # Our own writers name their files, so this is a library's temporary one.
            return complain(str(cannot_write(fault.filename or tempfile.gettempdir(), fault)), 2)
        case OSError() as fault if fault.filename:
            return complain(msg("{path}: {cause}.", path=fault.filename, cause=os_cause(fault)), 2)
        case OSError() as fault if "temporary directory" in str(fault):
            said = msg("{cause}. Free some space, or set TMPDIR to a folder.", cause=fault.strerror)
            return complain(said, 2)
    return report_bug(error)
