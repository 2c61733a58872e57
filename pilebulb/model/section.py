"""What every section of a case shares: strictness, number types and file paths."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationInfo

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


class Section(BaseModel):
    """An immutable part of a case that rejects unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Return a copy with some keys changed, checked anew and with nothing derived kept."""
        given = {key: getattr(self, key) for key in self.model_fields_set}
        return self.model_validate({**given, **(update or {})})
