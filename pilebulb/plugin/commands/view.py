"""Show the stress bulb in 3D, in a window or in a file."""

import os
import sys
from argparse import Namespace
from contextlib import nullcontext

from pilebulb.model.case import Case
from pilebulb.model.casefile import load_case
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.files import replacing
from pilebulb.model.message import msg
from pilebulb.plugin.commands.arguments import hints_of
from pilebulb.plugin.operations import modelled, plot_bulb
from pilebulb.plugin.terminal.console import say, step, warn
from pilebulb.plugin.terminal.signals import stopping_at_once


def main(arguments: Namespace) -> int:
    case, target = load_case(arguments.case), arguments.save
    suffix = target.suffix.lower() if target else None
    if suffix not in (None, ".png", ".html"):
        raise InputError(msg("--save {path}: end the name in .png or .html.", path=target))
    if suffix == ".html":
        _save_page(case, arguments)
    else:
        _require_graphics(window=target is None)
        with step(msg("Drawing")), nullcontext() if target else stopping_at_once():
            plot_bulb(
                case,
                arguments.result,
                quantity=arguments.quantity,
                levels=arguments.levels,
                screenshot=target,
                model=arguments.model,
                **vars(hints_of(arguments)),
            ).close()
    if target:
        say(msg("Wrote {path}", path=target))
    warn(case.warnings)
    return 0


def _save_page(case: Case, arguments: Namespace) -> None:
    from pilebulb.plugin.report import scene_html
    from pilebulb.validation.foreign.interpret import observe

    seen = None
    with step(msg("Drawing")):
        if arguments.result:
            seen = observe(case, arguments.result, hints_of(arguments))
            warn(seen.warnings)
        case = modelled(case, seen, arguments.model)
        page = scene_html(
            case, seen, quantity=arguments.quantity, levels=arguments.levels, lang=arguments.lang
        )
    with replacing(arguments.save) as scratch:
        scratch.write_text(page, "utf-8")


def _require_graphics(window: bool) -> None:
    """Try OpenGL in a child first, since without it VTK would end this process."""
    from pilebulb.plugin.doctor import rendering

    screens = {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if window and sys.platform == "linux" and not screens:
        raise ToolError(msg("There is no display for a window. Add --save bulb.png or bulb.html."))
    if not (tried := rendering()).ok:
        raise ToolError(
            msg(
                "The bulb cannot be drawn ({cause}). Mend that ({mend}), or add --save bulb.html, "
                "which needs no OpenGL.",
                cause=tried.detail,
                mend=tried.mend,
            )
        )
