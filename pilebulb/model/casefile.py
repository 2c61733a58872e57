"""Reading a case from its TOML file."""

import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.messages import explain
from pilebulb.model.tables import Unsettled, decode


def load_case(path: str | Path) -> Case:
    """Read and check a case file. Raises `InputError` with all its faults, one to a line."""
    path = Path(path)
    return build_case(read_toml(path), path)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(path.read_bytes())[0])
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Check the path; `pilebulb example` lists ready cases."
        ) from None
    except Unsettled:
        raise InputError(f"{path}: its text encoding is unclear. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Text needs straight quotes, numbers a decimal "
            "point and no unit, and a key may appear once in its section."
        ) from None


def build_case(data: dict[str, Any], path: Path) -> Case:
    """Check the contents of the case file at `path`, whose folder holds its tables."""
    context = {"folder": path.parent}
    try:
        return Case.model_validate(data, context=context)
    except ValidationError as error:
        faults = explain(error, data, context)
        raise InputError("\n".join(f"{path}: {fault}" for fault in faults)) from None
