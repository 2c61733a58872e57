"""The `pilebulb` command: its subcommands, and its exit status."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from pilebulb import __version__
from pilebulb.model.errors import InputError, ToolError
from pilebulb.plugin.commands import (
    calc,
    check,
    doctor,
    example,
    field,
    inspect,
    mesh,
    paraview,
    run,
    schema,
    sweep,
    view,
)
from pilebulb.plugin.console import complain, gathering_warnings

# Each has configure(parser) and main(arguments), and imports what is heavy only when it runs.
_COMMANDS = (example, run, calc, mesh, check, view, sweep, field, inspect, schema, paraview, doctor)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="pilebulb",
        description="Piled foundations by code methods, exact elasticity and finite elements.",
        epilog="Start with `pilebulb example`. Exit status: 0 done, 1 check found disagreement, "
        "2 bad input, 3 a missing or failed solver or library.",
    )
    top.add_argument("--version", action="version", version=f"pilebulb {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND")
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.set_defaults(main=module.main)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page lacks Greek and Chinese
            stream.reconfigure(errors="replace")
    top = parser()
    arguments = top.parse_args(argv)
    if "main" not in arguments:
        top.print_help()
        return 2
    try:
        with gathering_warnings():
            return int(arguments.main(arguments))
    except InputError as error:
        return complain(str(error), 2)
    except ToolError as error:
        return complain(str(error), 3)
    except ImportError as error:
        return complain(f"{error}. `pilebulb doctor` gives the command that mends it.", 3)
    except MemoryError:
        return complain("Out of memory. Use a coarser mesh or fewer points.", 3)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return complain(f"{error.filename or 'A file'}: {error.strerror or error}.", 2)
    except KeyboardInterrupt:
        return complain("Interrupted. Earlier outputs are unchanged.", 130)
