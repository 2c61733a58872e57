"""List the examples, or write one into this folder."""

import re
import tomllib
from argparse import Namespace
from pathlib import Path

from pilebulb.analytic.results import Sheet
from pilebulb.model.errors import InputError
from pilebulb.model.files import staging
from pilebulb.model.message import listed, msg
from pilebulb.plugin.terminal.console import say
from pilebulb.plugin.terminal.printing import print_sheet

_FOLDER = Path(__file__).parents[1] / "examples"


def main(arguments: Namespace) -> int:
    examples = {path.stem: path.read_text("utf-8") for path in sorted(_FOLDER.glob("*.toml"))}
    if arguments.name is None:
        rows = tuple((name, tomllib.loads(text)["title"]) for name, text in examples.items())
        title = msg("Examples: write one with `pilebulb example NAME`")
        print_sheet(Sheet(title, (msg("name"), ""), rows))
        return 0
    name = arguments.name.removesuffix(".toml")
    if name not in examples:
        raise InputError(
            msg(
                "There is no example {name!r}. Choose from: {known}.",
                name=name,
                known=listed(examples),
            )
        )
    names = [f"{name}.toml", *dict.fromkeys(re.findall(r'"([\w-]+\.csv)"', examples[name]))]
    files = {file: (_FOLDER / file).read_bytes() for file in names}
    for file, content in files.items():
        if not arguments.force and Path(file).exists() and Path(file).read_bytes() != content:
            raise InputError(
                msg("{path} is here already and differs. Rename it, or add --force.", path=file)
            )
    with staging(Path()) as scratch:
        for file, content in files.items():
            (scratch / file).write_bytes(content)
    say(msg("Wrote {files}. Next: pilebulb calc {name}.toml", files=listed(files), name=name))
    return 0
