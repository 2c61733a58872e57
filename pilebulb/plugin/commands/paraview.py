"""Write the ParaView plugin, set to call this installation."""

import shutil
import sysconfig
from argparse import Namespace
from pathlib import Path

from pilebulb.model.errors import InputError
from pilebulb.model.files import replacing
from pilebulb.model.message import msg
from pilebulb.plugin.terminal.console import remark
from pilebulb.plugin.usage.commands import PARAVIEW_PLUGIN

_SOURCE = Path(__file__).parents[1] / "hosts" / "paraview_filter.py"


def main(arguments: Namespace) -> int:
    out: Path = arguments.out if arguments.out.suffix == ".py" else arguments.out / PARAVIEW_PLUGIN
    source = _SOURCE.read_text("utf-8")
    text = source.replace('COMMAND = "pilebulb"', f"COMMAND = {_command()!a}", 1).encode()
    if out.is_file() and out.read_bytes() != text and not arguments.force:
        raise InputError(
            msg("{path} is there already and differs. Rename it, or add --force.", path=out)
        )
    with replacing(out) as scratch:
        scratch.write_bytes(text)
    print(out.resolve())
    remark(
        msg(
            "In ParaView, load it under Tools > Manage Plugins > Load New, and apply the filter "
            "Pilebulb Fields to a result."
        )
    )
    return 0


def _command() -> str:
    """The full path, since ParaView seldom starts with this environment on its PATH."""
    beside = shutil.which("pilebulb", path=sysconfig.get_path("scripts"))
    return beside or shutil.which("pilebulb") or "pilebulb"
