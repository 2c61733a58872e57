"""What every section of a case shares: strictness, number types and file paths."""

import ast
import inspect
import textwrap
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self, cast

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    ValidationInfo,
)

# Strict, so that `true` or "12" is never taken for a number.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Poisson = Annotated[Number, Field(ge=0, le=0.5)]
Count = Annotated[int, Field(strict=True, ge=1, le=100_000)]
Flag = Annotated[bool, Field(strict=True)]


def _beside_case(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return (folder / path).absolute()


FilePath = Annotated[Path, AfterValidator(_beside_case)]


class _SignatureToCome:
    """pydantic gives a class its signature, which `help` and editors show, only as it builds it."""

    def __get__(self, instance: object, section: type[BaseModel]) -> Any:
        section.model_rebuild()
        if instance is not None or vars(section).get("__signature__") is self:
            raise AttributeError("__signature__")
        return section.__signature__


class Section(BaseModel):
    """An immutable part of a case that rejects unknown keys."""

    # Most sections are only ever checked as parts of a case, and need no validator of their own.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def __init_subclass__(cls, **keys: Any) -> None:
        super().__init_subclass__(**keys)
        cls.__signature__ = cast(Any, _SignatureToCome())

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        """Describe each key by its docstring. pydantic's option for that parses at every import."""
        for key in cls.model_fields.values():
            if isinstance(key.default, Section):  # pydantic 2.10 cannot write one that is not built
                key.default.model_rebuild()
        schema = handler(core)
        keys = handler.resolve_ref_schema(schema)["properties"]
        for base in reversed(cls.__mro__[: cls.__mro__.index(Section)]):
            for name, text in _docstrings(base):
                if field := cls.model_fields.get(name):
                    keys[field.alias or name]["description"] = text
        return schema

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Return a copy with some keys changed, checked anew and with nothing derived kept."""
        given = {key: getattr(self, key) for key in self.model_fields_set}
        return self.model_validate({**given, **(update or {})})


def _docstrings(section: type) -> Iterator[tuple[str, str]]:
    """Each annotated name that a string follows, with that string."""
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(section))).body
    except (OSError, TypeError, SyntaxError):  # a caller's own subclass may have no source
        return
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                yield name, inspect.cleandoc(text)
