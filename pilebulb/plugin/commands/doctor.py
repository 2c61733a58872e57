"""Show what is installed, and the command that mends what is not."""

from argparse import Namespace

from pilebulb.analytic.results import Sheet
from pilebulb.model.message import join, msg, msg_in
from pilebulb.plugin.terminal.console import say, step
from pilebulb.plugin.terminal.printing import print_sheet

_NEEDS = {True: msg_in("library", "required"), False: msg_in("library", "optional")}


def main(arguments: Namespace) -> int:
    from pilebulb.plugin.doctor import report

    with step(msg("Trying each library")):
        findings = report()
    rows = tuple(
        (f.name, f.version, _NEEDS[f.required], msg_in("library", "ok") if f.ok else f.detail)
        for f in findings
    )
    columns = (
        msg_in("library", "part"),
        msg("version"),
        msg_in("library", "need"),
        msg_in("library", "state"),
    )
    print_sheet(Sheet(msg("Installed"), columns, rows))
    if mends := dict.fromkeys(f.mend for f in findings if not f.ok):
        say("\n" + join("\n  ", [msg("To mend:"), *mends]))
    return 3 if any(f.required and not f.ok for f in findings) else 0
