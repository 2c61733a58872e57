"""JSON that a person can page through."""

import json
from collections.abc import Iterable
from typing import Any


def json_text(value: Any, indent: str = "") -> str:
    """A line for each key and each sentence, but one line for an array of numbers or a row."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = (f"{json.dumps(str(key))}: {json_text(item, inner)}" for key, item in value.items())
        return f"{{\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and not (_are_numbers(value) or all(map(_is_small, value))):
        lines = (json_text(item, inner) for item in value)
        return f"[\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _are_numbers(items: Iterable[Any]) -> bool:
    """A quick look, since a large raft's arrays hold millions."""
    return set(map(type, items)) <= {int, float}


def _is_small(item: Any) -> bool:
    """Numbers, names and points are. Sentences, objects and longer arrays get a line each."""
    if isinstance(item, list | tuple):
        return len(item) <= 3 and all(isinstance(number, int | float) for number in item)
    return not (isinstance(item, dict) or (isinstance(item, str) and item.endswith(".")))
