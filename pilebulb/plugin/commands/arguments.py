"""Arguments that several commands share."""

import tomllib
from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import ValidationError

from pilebulb.analytic.calculation import Calculation
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import about, clauses, listed, msg
from pilebulb.model.section import Section
from pilebulb.model.tables import TableSource
from pilebulb.model.toml import LimitError, abridged, parse_toml
from pilebulb.plugin.terminal.console import warn
from pilebulb.plugin.terminal.results import print_brief, print_conclusion, print_listing
from pilebulb.validation.foreign.options import Hints

if TYPE_CHECKING:
    from pilebulb.plugin.report.conclusion import Verdict
    from pilebulb.validation.fe.meshing import Meshing


def table_source(path: Path, arguments: Namespace) -> TableSource:
    text = ", ".join(arguments.stated)
    chosen = {key: value for key in ("sheet", "hole") if (value := getattr(arguments, key))}
    try:
        stated = parse_toml(f"keys = {{ {text} }}")["keys"]
        return TableSource.model_validate({**stated, **chosen, "file": path})
    except tomllib.TOMLDecodeError:
        fault = msg(
            "--with {text!r} is not TOML. Write it as in --with {example}.",
            text=abridged(text),
            example="""'sheet = "CPT 1", decimal = ","'""",
        )
    except LimitError as error:
        fault = msg("--with {text!r} is not allowed: {why}.", text=abridged(text), why=str(error))
    except ValidationError as error:
        fault = msg(
            "--with {text!r} is not allowed ({faults}). The keys are {keys}.",
            text=abridged(text),
            faults=clauses(about(str(e["loc"][0]), e["msg"]) for e in error.errors()),
            keys=listed(TableSource.model_fields),
        )
    raise InputError(fault)


def keep_inputs(out: Path, case: Case, *others: Path) -> None:
    """Refuse to write over a file that the command reads."""
    tables = _files_of(case)
    if out.exists() and any(path.exists() and out.samefile(path) for path in (*tables, *others)):
        raise InputError(
            msg("{path} is an input of this command. Write to another file.", path=out)
        )


def _files_of(value: object) -> list[Path]:
    """The tables and drawings that a case, or any part of it, names."""
    if isinstance(value, TableSource):
        return [value.file]
    if isinstance(value, Section):
        value = tuple(getattr(value, name) for name in type(value).model_fields)
    return [path for item in value for path in _files_of(item)] if isinstance(value, tuple) else []


def present(
    calculation: Calculation, arguments: Namespace, verdict: "Verdict | None" = None
) -> None:
    """Print the results as the options ask. A run's `verdict` follows that on the design."""
    if arguments.json:
        print(calculation.as_json())
        warn(calculation.warnings)
        return
    print_conclusion(calculation, verdict)
    if arguments.verbose or arguments.working:
        print_listing(calculation, arguments.working)
    else:
        print_brief(calculation, notes=verdict is not None)


def meshing_of(case: Case, arguments: Namespace, real_piles: bool = False) -> "Meshing":
    """With `real_piles` the pile model is the default, even for a case that has [transfer]."""
    from pilebulb.mesh.sizing import Domain
    from pilebulb.validation.fe.meshing import Meshing, usual_dim, usual_model

    model = arguments.model or ("pile" if real_piles else usual_model(case))
    return Meshing(
        case,
        model,
        arguments.dim or usual_dim(case, model),
        arguments.preset,
        Domain(arguments.radius, arguments.depth),
        arguments.symmetry,
        getattr(arguments, "order", 2),
    )


def hints_of(arguments: Namespace) -> Hints:
    return Hints(**{hint.name: getattr(arguments, hint.name) for hint in fields(Hints)})


def require_html(path: Path | None) -> None:
    """The ending keeps the report from replacing a case, a table or a result."""
    if path and path.suffix.lower() not in (".html", ".htm"):
        raise InputError(msg("--report {path}: end the name in .html.", path=path))
