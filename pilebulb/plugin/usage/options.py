"""Options that several commands share, and the types of their values."""

from argparse import ArgumentParser
from dataclasses import fields
from pathlib import Path

from pilebulb.model.message import msg
from pilebulb.validation.foreign.options import Hints, flag


def add_case(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help=msg("the case file (TOML)"))


def add_with(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--with",
        dest="stated",
        action="append",
        default=[],
        metavar="KEYS",
        help=msg(
            "what the table does not say, as in a case file: {example}",
            example="""'units = { qc = "MPa" }'""",
        ),
    )
    parser.add_argument("--sheet", help=msg("the sheet of a workbook"))
    parser.add_argument("--hole", help=msg("the borehole or sounding, where the file has several"))


def add_printing(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=msg("print JSON in place of tables"))
    parser.add_argument(
        "-v",
        "--verbose",
        action="store_true",
        help=msg("list every result, note and skipped method"),
    )
    parser.add_argument("--working", action="store_true", help=msg("print each calculation sheet"))


def add_model(parser: ArgumentParser, symmetry: str) -> None:
    group = parser.add_argument_group(msg("the model"))
    group.add_argument(
        "--model",
        choices=("loads", "pile"),
        help=msg(
            "ground under the load pattern, or with real piles in it "
            "(default: loads if the case has [transfer])"
        ),
    )
    group.add_argument(
        "--dim", choices=("axi", "3d"), help=msg("default: axi for one round pile alone")
    )
    group.add_argument(
        "--preset", choices=("coarse", "normal", "fine"), default="normal", help=msg("mesh density")
    )
    group.add_argument(
        "--symmetry",
        choices=("auto", "none", "half", "quarter"),
        default=symmetry,
        help=msg("how much of a 3D model to mesh (default: {default})", default=symmetry),
    )
    group.add_argument("--radius", type=float, metavar="M", help=msg("the domain's half-width"))
    group.add_argument("--depth", type=float, metavar="M", help=msg("the domain's depth"))


def add_hints(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(msg("how to read the result (worked out if left out)"))
    for hint in fields(Hints):
        group.add_argument(flag(hint.name), **hint.metadata)


def add_report(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--report",
        nargs="?",
        const=Path("report.html"),
        type=Path,
        metavar="FILE",
        help=msg("also write the report (default: report.html)"),
    )


def add_solve(parser: ArgumentParser) -> None:
    parser.add_argument("--solver", help=msg("builtin, ccx, ogs or kratos; implies --fe"))
    parser.add_argument(
        "--timeout", type=seconds, metavar="S", help=msg("stop an external solver then")
    )
    add_model(parser, symmetry="auto")


def seconds(text: str) -> float:
    if not 0 < (value := float(text)) < 1e9:
        raise ValueError(text)
    return value


def count(text: str) -> int:
    if (value := int(text)) < 1:
        raise ValueError(text)
    return value


def fraction(text: str) -> float:
    """0.05 or 5%. A bare number from 1 up can only be a percentage."""
    value = float(text.removesuffix("%"))
    return value / 100 if text.endswith("%") or value >= 1 else value


def levels(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]
