"""The table of columns' loads, as structural programs head it, and the table of their joints."""

import re

from pilebulb.model.lazy import regex
from pilebulb.model.tables.quantities import Kind, Quantity, text

CASE_WORDS = regex(
    r"(?:super(?:imposed)?[ _-]?)?dead|live|imposed|permanent|variable|wind|snow|seismic|roof"
    r"|(?:earth)?quake|self[ _-]?weight|(?:s?i?dl|l?ll|wl|sw|[gqw]k|eq[xy]?|w[xy]|e[xy])(?![a-z])"
    r"|[xy]?向?(?:附加)?(?:恒|活|永久|可变|风|雪|地震|自重)",
    re.I,
)
"""How the names of plain load cases start."""
ENVELOPE_WORDS = regex(r"(?:max|min)(?:imum)?(?![a-z])|\benv|包络|最[大小]", re.I)
COMBINATION_WORDS = regex(
    r"comb|\b(?:[us]ls|el[us]|lrfd|asd|u?dcon|u?dstl|co?\d|total|sum|factored|ultimate|service"
    r"|design|quasi|characteristic|frequent|modal|mode\b)|\d[.,]\d+\s*[*×x]?\s*[^\W\d]"
    r"|\w\s*\+\s*(?!(?:[xyz]|e|ecc)\b)\w|\(C\)|组合|设计值|合计|准永久",
    re.I,
)
"""What marks a combination of cases, which must not be added to them."""
SHEAR_WORDS = regex(r"shear|horizontal|lateral|剪力|水平", re.I)

_SYMBOLS = {
    "vertical": r"Nk?|F[z3]|Rz|P|vertical|axial|force|load|reaction|轴力|竖向力|竖向荷载",
    "Mx": r"M[x1]k?",
    "My": r"M[y2]k?",
    "Fx": r"[FVHQ]xk?|F1",
    "Fy": r"[FVHQ]yk?|F2",
    "Mz": r"M[z3]|torsion|扭矩",
}
_GAP = r"(?:[\s_,:()-]+|(?<=[\u4e00-\u9fff])|(?=[\u4e00-\u9fff]|max|min))"


def split_case(name: str) -> tuple[str, str]:
    """The quantity and the case in a heading such as "Mx live" or "恒载N"; else ("", "")."""
    for quantity, symbols in reversed(_SYMBOLS.items()):
        words = rf"(?:{symbols})(?:{_GAP}(?:{symbols}))*"
        for form in (rf"{words}{_GAP}(.+?)\)?", rf"(.+?)(?:{_GAP}弯矩|{_GAP}剪力)?{_GAP}{words}"):
            if found := re.fullmatch(form, name.strip(), re.I):
                case = found[1].strip(" _-")
                return (quantity, case) if quantity != "vertical" or _is_case(case) else ("", "")
    return ("vertical", name.strip()) if _is_case(name.strip()) else ("", "")


def _is_case(name: str) -> bool:
    named = CASE_WORDS.match(name) or COMBINATION_WORDS.search(name) or ENVELOPE_WORDS.search(name)
    return bool(named and not SHEAR_WORDS.search(name))


def _place(a: str, others: str = "") -> Quantity:
    headings = f"global {a},{a} global,{a} coord,{a} coordinate,coord {a},{a}坐标,坐标{a},{others}"
    return Quantity(a, "length", "m", headings, {"x": "xorr"}.get(a, ""))


def _moment(a: str, i: int, others: str = "") -> Quantity:
    headings = f"m{i},m{a}k,m{a}{a},moment {a},mom {a},{a} moment,rm{a},弯矩m{a},{others}"
    return Quantity(
        f"M{a}", "moment", "kNm", headings, qualifiers="moment,reaction,global,柱底,弯矩"
    )


def _shear(a: str, i: int) -> Quantity:
    headings = (
        f"f{i},v{a},v{a}k,h{a},q{a},r{a},force {a},shear {a},horizontal {a},{a}向剪力,{a}向水平力"
    )
    headings += ",vertical fy" * (a == "y")  # where Y is up
    qualifiers = "horizontal,shear,force,reaction,global,柱底,剪力,水平力"
    return Quantity(f"F{a}", "force", "kN", headings, qualifiers=qualifiers)


_NAME = text(
    "name",
    "column,column id,column name,column no,col,joint,node,node no,node/case,unique name,support,"
    "名称,柱号,柱编号,柱名,节点号,节点,节点编号",
    "label,joint label,point,id,no,ref,mark,编号",
)
_PLACES = (_place("x", "easting"), _place("y", "northing"), _place("z"))

LOADS = Kind(
    (
        _NAME,
        *_PLACES,
        text(
            "case",
            "load case,output case,load case/combo,case/combo,case name,load pattern,load pat,l/c,"
            "工况,荷载工况,工况名,工况名称,工况号,荷载类型",
            "combination,combo,load combination,组合,组合号,荷载组合",
        ),
        text("case_type", "load type,工况类型"),
        text("step", "step type"),
        Quantity(
            "vertical",
            "force",
            "kN",
            "fz,f3,rz,force z,fgrav,vertical load,vertical force,vertical reaction,axial,"
            "horizontal fz,axial force,axial load,column load,轴力,竖向力,竖向荷载,竖向反力",
            "n,nk,p,fk,load,force,reaction,total,total load,荷载,反力",
            qualifiers="reaction,global,柱底,支座",
        ),
        _moment("x", 1),
        _moment("y", 2),
        _shear("x", 1),
        _shear("y", 2),
        _moment("z", 3, "torsion,扭矩"),
        Quantity("size", "length", "mm", "side,column size,边长,柱边长,尺寸,截面尺寸", least=1e-2),
        Quantity("size_x", "length", "mm", "bx,cx,x dim,x size,柱宽,截面宽", "b,width", 1e-2),
        Quantity("size_y", "length", "mm", "by,cy,y dim,y size,截面高", "h,hy", 1e-2),
        Quantity("diameter", "length", "mm", "dia,column diameter,直径,柱径", least=1e-2),
    ),
    ("x|name", "vertical"),
    others="story,storey,step number,step num,楼层,层号,序号",
    by_case=tuple(_SYMBOLS),
    only_if_best=True,
)
JOINTS = Kind((_NAME, *_PLACES), ("name", "x", "y|z"), only_if_best=True)
