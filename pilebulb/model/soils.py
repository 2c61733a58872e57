"""What a soil's name or description says, in English or Chinese."""

import re
import unicodedata
from typing import Literal, NamedTuple, cast, get_args

from pilebulb.model import soilwords
from pilebulb.model.lazy import regex
from pilebulb.model.soilwords import Soil, named

__all__ = ["Density", "Described", "Grain", "Soil", "classify", "describe"]

Grain = Literal["fine", "coarse"]
Density = Literal["loose", "slightly_dense", "medium_dense", "dense"]

# What follows these words is a lesser part of the layer.
_LESSER = regex(
    r"\b(?:with|containing|becoming|some|trace|traces|little|occasional|locally)\b|[夹含混](?!凝|合)",
    re.IGNORECASE,
)
_ASIDE = regex(r"\([^)]*\)|\[[^]]*\]")
_CHINESE_PREFIX = regex(r"含\w{1,8}?(?=粉质黏土|黏性?土|粉土|[粉细中粗砾]+砂(?!岩))|含黏性土(?=\w)")
_LONGEST = 2000  # characters of a description that are read: the soil is named at its start
_DOUBT = regex(r"\b(?:possibl|probabl)[ey]\b|\?", re.IGNORECASE)
_CLAUSE = regex(r"[,;:。]|\.(?:\s|$)")
_DENSITIES: dict[Density, str] = {
    "slightly_dense": r"slightly[ _-]dense|稍密",
    "medium_dense": r"(?:medium|moderately|med\.?)[ _-]dense|medium(?= to (?:very )?dense)|中密",
    "loose": r"\bloose\b|松散",
    "dense": r"\bdense\b|密实(?!度)",
}
_SIZES = regex(r"(?:(?:fine|medium|coarse|grained|very|to|and)\b[ ,&/-]*)+sands?\b")


class Described(NamedTuple):
    """The keys of a layer that a description settles. Each is None where it does not."""

    soil: Soil | None = None
    grain: Grain | None = None
    density: Density | None = None


def describe(text: str) -> Described:
    """Classify a name such as "silty clay" or "粉质黏土", or a description from a log.

    The principal soil is the one in capitals (BS 5930), or else the only one named before
    "with" or "夹". Two principal soils, or a range of grain or density across classes, give None.
    Colours and clasts do not count, and a formation's name only where nothing is described.
    """
    if text in get_args(Soil):  # as most cases write it, which spares compiling the patterns
        return Described(cast(Soil, text))
    text = _normal(text)
    words = _ASIDE.sub(" ", text)
    described = soilwords.without_formations(words)
    if named(_main(described)):
        soil = _principal(described)
    elif not named(words):
        soil = _chinese_aside(text)
    else:
        soil = _formation(text, words)
    main = _main(text).lower()
    return Described(
        soil,
        _grain(main) if soil == "sand" else None,
        _density(main) if soil in ("sand", "gravel") else None,
    )


def classify(name: str, soil: str = "", grain: str = "", density: str = "") -> Described:
    """The class of a table's row. Its own columns come first, unless the soil is a formation."""
    said = [describe(words) for words in (name, soil) if words]
    if name and soil and said[0].soil and _is_formation(soil) and not _is_formation(name):
        said.pop()
    agreed = [found for found in said if found.soil == said[-1].soil]
    row = Described(**{k: v for found in agreed for k, v in found._asdict().items() if v})
    return Described(
        row.soil,
        describe(f"{grain} sand").grain if grain else row.grain,
        describe(f"{density} gravel").density if density else row.density,
    )


def _normal(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).split())
    return soilwords.without_colours(text.replace("粘", "黏").replace("沙", "砂"))


def _is_formation(text: str) -> bool:
    rest = soilwords.without_formations(_normal(text))
    return rest != " ".join(text.split()) and bool(named(text)) and not named(rest)


def _formation(text: str, words: str) -> Soil | None:
    """The soil of a layer that has only a formation's name outside its brackets."""
    asides = soilwords.without_formations(". ".join(a[1:-1] for a in _ASIDE.findall(text)))
    if named(_main(words)) and named(_main(asides)) and not _DOUBT.search(asides):
        return _principal(asides)
    soil = _principal(words)
    return None if soil == "rock" and soilwords.is_mixed_formation(words) else soil


def _chinese_aside(text: str) -> Soil | None:
    """The name in "第3层(粉质黏土)". English brackets hold a formation or a doubt instead."""
    asides = [aside[1:-1] for aside in _ASIDE.findall(text) if not aside.isascii()]
    return _principal(" ".join(asides))


def _main(text: str) -> str:
    """What is said before the lesser parts. "含砾" opens a name, or after one adds to it."""
    if (prefix := _CHINESE_PREFIX.search(text)) and not named(text[: prefix.start()]):
        text = text[: prefix.start()] + text[prefix.end() :]
    return _LESSER.split(text)[0]


def _principal(text: str) -> Soil | None:
    main = _main(text)
    before, *after = soilwords.WEATHERED_TO.split(main, maxsplit=1)
    if after and named(before) <= {"rock"} and named(after[0]):
        main = after[0]
    has_capitals = main != main.upper()
    main = soilwords.without_qualifiers(main)
    capitals = " ".join(word if word.isupper() else "-" for word in re.findall(r"[A-Za-z]+", main))
    for clause in [*([capitals] if has_capitals else []), *_CLAUSE.split(main)]:
        if found := named(clause):
            return "fill" if "fill" in found else found.pop() if len(found) == 1 else None
    return None


def _grain(text: str) -> Grain | None:
    if sizes := _SIZES.search(text) or re.search(r"[粉细中粗砾~、-]+砂", text):
        fine = bool(re.search("fine|[粉细]", sizes[0]))
        coarse = bool(re.search("medium|coarse|[中粗砾]", sizes[0]))
        return None if fine == coarse else "fine" if fine else "coarse"
    return "fine" if "silty sand" in text else "coarse" if "gravelly sand" in text else None


def _density(text: str) -> Density | None:
    found = []
    for density, pattern in _DENSITIES.items():
        text, count = re.subn(pattern, " ", text)
        if count:
            found.append(density)
    return found[0] if len(found) == 1 else None
