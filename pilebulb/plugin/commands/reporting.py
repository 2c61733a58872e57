"""The options that ask for a report."""

from argparse import ArgumentParser
from pathlib import Path

from pilebulb.model.errors import InputError
from pilebulb.plugin.language import LANGUAGES


def add_language(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--lang", choices=LANGUAGES, default="en", help="the report's language (default: en)"
    )


def add_report(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--report",
        nargs="?",
        const=Path("report.html"),
        type=Path,
        metavar="FILE",
        help="also write the report (default: report.html)",
    )
    add_language(parser)


def require_html(path: Path | None) -> None:
    """The ending keeps the report from replacing a case, a table or a result."""
    if path and path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report {path}: end the name in .html.")
