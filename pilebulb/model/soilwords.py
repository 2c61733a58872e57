"""The words of a log that name a soil, and the phrases in which they do not."""

import re
from typing import Literal

from pilebulb.model.lazy import regex

Soil = Literal["fill", "mud", "clay", "silt", "sand", "gravel", "rock"]

_BUILT = r"concrete|asphalt|tarmac(?:adam)?|brick(?:work)?|cinders?"
_ENGLISH: dict[Soil, str] = {
    "fill": rf"made[ -]?ground|(?:back|land|rock)?fill|top ?soil|hardcore|paving|{_BUILT}",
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
    "rock": r"岩(?![土性质屑溶]|残积|残坡积)",
}
_NOUNS = {
    soil: regex(rf"(?<![a-z])(?:{english})(?![a-z])|{_CHINESE[soil]}")
    for soil, english in _ENGLISH.items()
}
_NATURAL = "|".join(words for soil, words in _ENGLISH.items() if soil != "fill")
_NOUN = f"(?:{_NATURAL}|{_BUILT})"
_HARD = f"(?:{_ENGLISH['rock']}|{_BUILT})"
_COARSE = f"(?:{_ENGLISH['gravel']}|sands?)"
_AND = r"(?:,? (?:and|&|or) |, ?| ?/ ?)"
_HUE = r"(?:red|white|gr[ae]y|black|blue|green|yellow|brown|orange|pink|buff|purple|beige)"
_PIECES = r"(?:fragments?|pieces?|clasts?|lithorelict?s?|chips?|chippings|flecks?|specks?|rubble)"
_SEAMS = r"(?:lens(?:es)?|partings?|bands?|pockets?|lamina[es]?|laminations|seams?|nodules?|veins?)"

# Phrases that name no soil, wherever they stand.
_NEVER = regex(
    rf"\b{_NOUN}[ -](?:colou?r(?:ed)?|sized?|like|rich|free|bound|stained|filled)\b"
    r"|\bbrick[ -]?earth\b|\bcoal measures\b|\brock[ -](?:flour|hard)\b"
    rf"|(?:^|(?<=[.;,] )){_COARSE}(?: and \w+)? (?:is|are) [^.;]*"
    r"|(?:砂|岩|泥炭|淤泥|混凝土)色|母岩[^,;。]*",
    re.I,
)
# The names of colours. "CHALK white" is a soil in capitals with its colour after it.
_COLOUR = regex(
    r"\b(?:brick[ -](?:red|orange|brown)|chalk[ -]white|slate[ -](?:gr[ae]y|blue|green|black)"
    r"|coal[ -]black)(?:d?ish)?\b",
    re.I,
)
# Phrases that qualify a soil, and name one only where nothing else does.
_QUALIFIERS = regex(
    rf"\b(?!clay|silt|gravel){_NOUN}[ -]{_HUE}(?:d?ish)?\b(?=[\w /-]*\b{_NOUN}\b)"
    rf"|\b{_HARD}(?:{_AND}(?:{_HARD}|flint|chert|quartz))* "
    rf"(?:(?:fine|medium|coarse|to) )*(?={_COARSE}\b|clay\b)"
    rf"|\b(?:(?:{_HARD}{_AND})*{_HARD}|{_NOUN}) (?:{_PIECES}|{_SEAMS}|matrix|dust)\b"
    rf"|\b(?:{_PIECES}|{_SEAMS}|matrix) of [^.;:,]*"
    r"|(?:(?<=gravel)|(?<=gravels)|(?<=cobbles)|(?<=boulders)|(?<=pebbles)|(?<=sand)),? "
    r"(?:(?:mainly|mostly|predominantly|composed|consisting) )*(?:of|comprising|derived from) "
    rf"(?:(?!\b(?:with|and {_COARSE}|in an?)\b)[^.;:])*"
    r"|(?<![粉细中粗砾])(?:砂[黄灰]|岩[灰红]|泥炭[黑褐])色"
    r"|(?:[粉细中粗]*砂岩|岩|混凝土)(?=质?(?:[卵碎漂块砾]石|[圆角]砾(?!岩)|碎[块屑片]|块(?!状)))"
    r"|(?:[砂泥页灰]岩|黏土|砂砾?|[卵砾]石)[组群](?!成)|岩(?=全?风化的?(?:粉质|砂质)?黏性?土)",
    re.I,
)
_ALTERNATING = regex(r"\b(?:inter(?:bedded|laminated|layered)|alternating)\b", re.I)
# What follows these words is what the rock has become.
WEATHERED_TO = regex(
    r"(?<!partly )(?<!partially )\b(?:weather(?:ed|ing)|decomposed|degraded|reduced|altered)"
    r"(?: down)? (?:in)?to\b|(?<!局部)(?<!部分)风化[成为](?![^,;。]*状)",
    re.I,
)

# Formations that are named after a soil or a rock, which a given layer of them need not be.
_PLACES = (
    r"london|oxford|kimmeridge|gault|weald|wadhurst|atherfield|ampthill|barton|lias|blisworth"
    r"|kellaways|thanet|bagshot|bracklesham|folkestone|woburn|northampton|bridport|harwich|reading"
    r"|woolwich|tunbridge wells|ashdown|langley|enfield|kempton park|taplow|lynch hill|boyn hill"
    r"|shepperton|hackney|kesgrave|terrace|plateau|mercia|keuper|sherwood|bunter|charmouth|whitby"
    r"|sidmouth|branscombe|bromsgrove|helsby|wilmslow|kinnerton|millstone|magnesian|carboniferous"
    r"|old red|new red|seaford|lewes nodular|newhaven|holywell nodular|new pit|zig zag|boom|ypres"
    r"|frankfurt|dublin|chicago|boston blue|leda|beaumont|yazoo|bangkok|bukit timah"
)
_LITHOLOGY = rf"(?:{_NATURAL})(?: (?:and|&) (?:{_NATURAL}))?"
_RANK = r"(?:formation|fm|(?:sub|super)?group|member|mbr|series|beds)\b"
_FORMATION = regex(
    rf"\b(?:{_PLACES}) {_LITHOLOGY}\b(?: {_RANK})?|\b{_LITHOLOGY} (?!beds){_RANK}", re.I
)
_TITLE = regex(rf"(?:[A-Z][A-Za-z']+ ){{0,2}}([A-Z][A-Za-z']+) (?i:{_LITHOLOGY}(?: {_RANK})?)")
_DESCRIPTIVE = regex(
    rf"\w+(?:(?<![lns]e)(?<!b)(?<!bur)y|ed|ic|ous|al|ish|ine|ar|ive|ile|less|ing)"
    rf"|{_HUE}|{_NOUN}|soft|firm|stiff|hard|loose"
    r"|dense|weak|strong|medium|coarse|fat|lean|moist|wet|fresh|compact|flint|quartz|and|with|of|to",
    re.I,
)
_BETWEEN_PHRASES = regex(r"(:|;|\.(?: |$)| [-–—] )")
# As a whole, these are as often soil as rock.
_MIXED_ROCK = regex(rf"mercia|keuper|(?:{_ENGLISH['rock']}) {_RANK}", re.I)


def named(text: str) -> set[Soil]:
    """Every kind of soil that the text names as a noun."""
    found: set[Soil] = set()
    text = text.lower()
    for soil, noun in _NOUNS.items():
        text, count = noun.subn(" ", text)
        if count:
            found.add(soil)
    return found


def without_colours(text: str) -> str:
    """The text without the phrases that never name a soil."""

    def colour(found: re.Match[str]) -> str:
        is_soil = found[0][:4].isupper() and not found[0].isupper()
        return found[0] if is_soil else " "

    return _COLOUR.sub(colour, _NEVER.sub(" ", text))


def without_qualifiers(text: str) -> str:
    """The text without clasts, seams and loosely named colours, if it still names a soil."""

    def qualifier(found: re.Match[str]) -> str:
        # In "SAND brown, clay ..." or "CHALK fragments", capitals mark the principal soil.
        first = found[0].split()[0]
        is_principal = first.isupper() and named(first) and not named(_capitals_beside(found))
        return found[0] if is_principal and text != text.upper() else " "

    plain = text if _ALTERNATING.search(text) else _QUALIFIERS.sub(qualifier, text)
    is_broken_rock = "rock" in named(text) and re.search(_PIECES, text, re.I)
    return plain if named(plain) or is_broken_rock else text


def _capitals_beside(found: re.Match[str]) -> str:
    rest = f"{found.string[: found.start()]} {found.string[found.end() :]}"
    return " ".join(re.findall(r"\b[A-Z]{2,}\b", rest))


def without_formations(text: str) -> str:
    """The text without known formations, and without any phrase that is only a proper name."""
    phrases = _BETWEEN_PHRASES.split(text)
    for i, phrase in enumerate(phrases):
        if (title := _TITLE.fullmatch(phrase.strip())) and not _DESCRIPTIVE.fullmatch(title[1]):
            phrases[i] = " "
    return _FORMATION.sub(" ", "".join(phrases))


def is_mixed_formation(text: str) -> bool:
    """Whether the text names a rock formation, and does not describe the layer as rock."""
    is_rock = re.search(r"(?i)\b(?:weak|strong|fractured|jointed|intact|fresh)\b", text)
    return bool(_MIXED_ROCK.search(text)) and not is_rock
