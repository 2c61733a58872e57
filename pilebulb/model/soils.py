"""What a soil's name or description says, in English or Chinese."""

import re
import unicodedata
from typing import Literal, NamedTuple

Soil = Literal["fill", "mud", "clay", "silt", "sand", "gravel", "rock"]
Grain = Literal["fine", "coarse"]
Density = Literal["loose", "slightly_dense", "medium_dense", "dense"]

_ENGLISH: dict[Soil, str] = {
    "fill": r"made[ -]?ground|(?:back|land|rock)?fill|top ?soil|hardcore|concrete|asphalt"
    r"|tarmac(?:adam)?|paving|brick(?:work)?|cinders?",
    "mud": r"(?:muddy|mucky) (?:silty )?(?:clay|soil)|muds?|muck|peats?|ooze|gyttja",
    "clay": r"(?:boulder )?clays?",
    "silt": r"silts?",
    "sand": r"sands?",
    "gravel": r"gravels?|cobbles?|boulders?|pebbles?|shingle",
    "rock": r"(?:bed)?rock|chalk|(?:sand|silt|mud|clay|lime|iron|grit|marl|dolo)stone|shale|slate"
    r"|granite|granodiorite|diorite|gabbro|basalt|dolerite|andesite|rhyolite|tuff|gneiss|schist"
    r"|phyllite|quartzite|marble|dolomite|conglomerate|breccia|greywacke|calcarenite|coal",
}
_CHINESE: dict[Soil, str] = {
    "fill": r"填土|填筑土|[回吹冲]填|耕植?土|表土|混凝土",
    "mud": r"淤泥质(?:粉质)?黏?性?土|淤泥(?!质)|泥炭(?:质土)?",
    "clay": r"黏性?土(?![质岩])",
    "silt": r"粉土",
    "sand": r"砂(?![质岩卵砾])",
    "gravel": r"[卵碎漂块砾]石|[圆角砂]砾(?![岩砂])",
    "rock": r"岩(?![土性质屑]|残积)",
}
# What follows these words is a lesser part of the layer.
_LESSER = re.compile(
    r"\b(?:with|containing|becoming|some|trace|traces|little|occasional|locally)\b|[夹含混](?!凝|合)",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"\([^)]*\)|\[[^]]*\]")
_CHINESE_PREFIX = re.compile(r"含\w{1,3}?(?=粉质黏土|黏性?土|粉土|[粉细中粗砾]+砂)|含黏性土(?=\w)")
_CLAUSE = re.compile(r"[,;:。]|\.(?:\s|$)")
_DENSITIES: dict[Density, str] = {
    "slightly_dense": r"slightly[ _-]dense|稍密",
    "medium_dense": r"(?:medium|moderately|med\.?)[ _-]dense|medium(?= to (?:very )?dense)|中密",
    "loose": r"\bloose\b|松散",
    "dense": r"\bdense\b|密实(?!度)",
}
_SIZES = re.compile(r"(?:(?:fine|medium|coarse|grained|very|to|and)\b[ ,&/-]*)+sands?\b")


class Described(NamedTuple):
    """The keys of a layer that a description settles. Each is None where it does not."""

    soil: Soil | None = None
    grain: Grain | None = None
    density: Density | None = None


def describe(text: str) -> Described:
    """Classify a name such as "silty clay" or "粉质黏土", or a description from a log.

    The principal soil is the one in capitals (BS 5930), or else the only one named before
    "with" or "夹". Two principal soils, or a range of grain or density across classes, give None.
    """
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    text = text.replace("粘", "黏").replace("沙", "砂")
    soil = _principal(_ASIDE.sub(" ", text))
    if soil is None and not _named(_ASIDE.sub(" ", text)):
        soil = _chinese_aside(text)
    main = _LESSER.split(_CHINESE_PREFIX.sub("", text))[0].lower()
    return Described(
        soil,
        _grain(main) if soil == "sand" else None,
        _density(main) if soil in ("sand", "gravel") else None,
    )


def _chinese_aside(text: str) -> Soil | None:
    """The name in "第3层(粉质黏土)". English brackets hold a formation or a doubt instead."""
    asides = [aside[1:-1] for aside in _ASIDE.findall(text) if not aside.isascii()]
    return _principal(" ".join(asides))


def _principal(text: str) -> Soil | None:
    main = _LESSER.split(_CHINESE_PREFIX.sub("", text))[0]
    capitals = " ".join(word if word.isupper() else "-" for word in re.findall(r"[A-Za-z]+", main))
    clauses = [capitals] if main != main.upper() else []
    for clause in [*clauses, *_CLAUSE.split(main)]:
        if found := _named(clause):
            return "fill" if "fill" in found else found.pop() if len(found) == 1 else None
    return None


def _named(text: str) -> set[Soil]:
    """Every kind of soil that the text names as a noun."""
    found: set[Soil] = set()
    text = text.lower()
    for soil, english in _ENGLISH.items():
        text, count = re.subn(rf"(?<![a-z])(?:{english})(?![a-z])|{_CHINESE[soil]}", " ", text)
        if count:
            found.add(soil)
    return found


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
