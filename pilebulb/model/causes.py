"""The causes that the system and libraries give in English, as messages.

A cause that is not listed here is passed on in its own words.
"""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from pilebulb.model.message import alternatives, listed, msg, msg_in

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

# A message equals its English, so each is found by the words in which it arrives.
_CAUSES: dict[str, str] = {
    cause: cause
    for cause in (
        msg_in("system", "No such file or directory"),
        msg_in("system", "Permission denied"),
        msg_in("system", "Operation not permitted"),
        msg_in("system", "Is a directory"),
        msg_in("system", "Not a directory"),
        msg_in("system", "File exists"),
        msg_in("system", "Directory not empty"),
        msg_in("system", "File name too long"),
        msg_in("system", "File too large"),
        msg_in("system", "No space left on device"),
        msg_in("system", "Disk quota exceeded"),
        msg_in("system", "Read-only file system"),
        msg_in("system", "Input/output error"),
        msg_in("system", "Device or resource busy"),
        msg_in("system", "Too many open files"),
        msg_in("system", "Too many levels of symbolic links"),
        msg_in("system", "Invalid argument"),
        msg_in("system", "Exec format error"),
        msg_in("system", "Access is denied"),
        msg_in("system", "The system cannot find the file specified"),
        msg_in("system", "The system cannot find the path specified"),
        msg_in(
            "system",
            "The process cannot access the file because it is being used by another process",
        ),
        msg_in("TOML", "Invalid statement"),
        msg_in("TOML", "Invalid value"),
        msg_in("TOML", "Invalid date or datetime"),
        msg_in("TOML", "Invalid hex value"),
        msg_in("TOML", "Invalid initial character for a key part"),
        msg_in("TOML", "Cannot overwrite a value"),
        msg_in("TOML", "Escaped character is not a Unicode scalar value"),
        msg_in("TOML", "Expected '=' after a key in a key/value pair"),
        msg_in("TOML", "Expected ']' at the end of a table declaration"),
        msg_in("TOML", "Expected ']]' at the end of an array declaration"),
        msg_in("TOML", "Expected newline or end of document after a statement"),
        msg_in("TOML", "Unclosed array"),
        msg_in("TOML", "Unclosed inline table"),
        msg_in("TOML", "Unescaped '\\' in a string"),
        msg_in("TOML", "Unterminated string"),
        msg_in("XML", "no element found"),
        msg_in("XML", "unclosed token"),
        msg_in("XML", "mismatched tag"),
        msg_in("XML", "syntax error"),
        msg_in("XML", "not well-formed (invalid token)"),
        msg_in("XML", "junk after document element"),
        msg_in("DXF", "DXFStructureError: missing ENDSEC tag"),
        msg_in("DXF", "DXFStructureError: missing EOF tag"),
    )
}

# Causes that hold values: the pattern, and the message that its groups make.
_WITH_VALUES: dict[str, Callable[..., str]] = {
    r"(.*) \(at line (\d+), column (\d+)\)": lambda cause, line, column: msg(
        "{cause} (at line {line}, column {column})",
        cause=library_cause(cause),
        line=line,
        column=column,
    ),
    r"(.*) \(at end of document\)": lambda cause: msg(
        "{cause} (at end of document)", cause=library_cause(cause)
    ),
    r"(.*): line (\d+), column (\d+)": lambda cause, line, column: msg(
        "{cause}: line {line}, column {column}",
        cause=library_cause(cause),
        line=line,
        column=column,
    ),
    r"Cannot declare (.*) twice": lambda key: msg("Cannot declare {key} twice", key=key),
    r"Cannot redefine namespace (.*)": lambda key: msg("Cannot redefine namespace {key}", key=key),
    r"Cannot mutate immutable namespace (.*)": lambda key: msg(
        "Cannot mutate immutable namespace {key}", key=key
    ),
    r"Duplicate inline table key (.*)": lambda key: msg(
        "Duplicate inline table key {key}", key=key
    ),
    r"Found invalid character (.*)": lambda found: msg(
        "Found invalid character {found}", found=found
    ),
    r"Illegal character (.*)": lambda found: msg("Illegal character {found}", found=found),
    r"""Expected (['"].{1,3}['"])""": lambda mark: msg_in("TOML", "Expected {mark}", mark=mark),
    r"No module named (.*)": lambda name: msg("No module named {name}", name=name),
}


def os_cause(error: OSError) -> str:
    """Why the system refused, without the number or the file's name."""
    return library_cause(error.strerror or str(error))


def library_cause(text: str) -> str:
    """The same words as a message, if they are a usual cause from a parser or the system."""
    if text in _CAUSES:
        return _CAUSES[text]
    for pattern, message in _WITH_VALUES.items():
        if found := re.fullmatch(pattern, text):
            return message(*found.groups())
    return text


def choices(detail: "ErrorDetails") -> str:
    """The values that a key may take, from pydantic's "'a', 'b' or 'c'"."""
    most, _, last = detail["ctx"]["expected"].rpartition(" or ")
    return alternatives([listed(re.split(r"(?<='), (?=')", most)), last]) if most else str(last)


def requirement(detail: "ErrorDetails") -> str:
    """What to do about a value that pydantic refused, as a sentence."""
    limits = detail.get("ctx", {})
    match detail["type"]:
        case "greater_than":
            return msg("Make it greater than {limit:g}.", limit=limits["gt"])
        case "greater_than_equal":
            return msg("Make it greater than or equal to {limit:g}.", limit=limits["ge"])
        case "less_than":
            return msg("Make it less than {limit:g}.", limit=limits["lt"])
        case "less_than_equal":
            return msg("Make it less than or equal to {limit:g}.", limit=limits["le"])
        case "literal_error":
            return msg("Make it {choices}.", choices=choices(detail))
        case "float_type":
            return msg("Make it a valid number.")
        case "finite_number":
            return msg("Make it a finite number.")
        case "int_type":
            return msg("Make it a valid integer.")
        case "bool_type" | "bool_parsing":
            return msg("Make it a valid boolean: true or false.")
        case "string_type":
            return msg("Make it a valid string, in quotes.")
        case "path_type":
            return msg("Make it the path of a file, in quotes.")
        case "tuple_type":
            return msg("Make it a list, in square brackets.")
        case "dict_type" | "model_type":
            return msg("Make it a table of keys and values, in braces.")
        case "string_too_short" | "string_too_long":  # only a delimiter's length is limited
            return msg("Make it exactly 1 character.")
        case "too_short" if limits["min_length"] == 1:
            return msg("Give it at least 1 item.")
        case "too_short":
            return msg("Give it at least {count} items.", count=limits["min_length"])
        case "too_long":
            return msg("Give it at most {count} items.", count=limits["max_length"])
        case "missing":
            return msg("missing. Add it.")
        case "extra_forbidden":
            return msg("unknown key. Remove it.")
    return msg("{cause}.", cause=detail["msg"].replace("Input should be", "Make it"))
