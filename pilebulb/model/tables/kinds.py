"""The kinds of table, as data: their quantities, and the headings that these go by."""

import math
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Quantity:
    """One column that a table may have. Lists of headings are separated by commas."""

    name: str
    measure: str
    """A key of `units.UNITS`."""
    usual: str = ""
    """The unit that an error's example shows. It is never assumed."""
    headings: str = ""
    """Other than its name. Case, spaces and punctuation do not count."""
    vague: str = ""
    """Headings that serve only when no column has a better one."""
    least: float = -math.inf


@dataclass(frozen=True)
class Kind:
    quantities: tuple[Quantity, ...]
    needs: tuple[str, ...]
    """Each is a choice of quantities, "a|b", of which the table must have one."""
    gaps: tuple[str, ...] = ()
    """Needed quantities whose cells may be empty."""
    doubtful: dict[str, str] = field(default_factory=dict)
    """Headings that could be any of several quantities, "a|b"."""
    others: str = ""
    """Headings that are known to be of no use, however like a useful one they look."""
    cased: dict[str, str] = field(default_factory=dict)
    """As `doubtful`, for headings exactly as written; "" if they are of no use."""
    wide: tuple[str, ...] = ()
    """Quantities that may have a column for each depth, with the depth in the heading."""
    defaulted: tuple[str, ...] = ()
    """Quantities for which the case has a value to fall back on."""

    def __getitem__(self, name: str) -> Quantity:
        return next(q for q in self.quantities if q.name == name)

    def __contains__(self, name: str) -> bool:
        return any(q.name == name for q in self.quantities)


def _text(name: str, headings: str = "", vague: str = "") -> Quantity:
    return Quantity(name, "text", "", headings, vague)


def _along(a: str, i: int) -> tuple[Quantity, ...]:
    """A node's coordinate, displacement and normal stress along one axis, as solvers head them."""
    place = f"coord coor{i},coor{i},pos {a},{a} pos,position {a},{a} coord,coord {a},{a}坐标"
    moved = f"u{i},u u{i},disp {a},{a} disp,{a} dis,displacement {a},{a} displacement"
    stress = f"s{i}{i},s s{i}{i},σ{a}{a},sig {a}{a},sigma {a}{a},stress {a}{a}"
    return (
        Quantity(a, "length", "m", place),
        Quantity(f"u{a}", "length", "m", moved),
        Quantity(f"s{a}{a}", "stress", "kPa", stress),
    )


_X = Quantity(
    "x", "length", "m", "x coord,x coordinate,coord x,easting,east,x坐标,坐标x,东坐标", "e"
)
_Y = Quantity(
    "y", "length", "m", "y coord,y coordinate,coord y,northing,north,y坐标,坐标y,北坐标", "n"
)
_DEPTH = Quantity(
    "depth",
    "length",
    "m",
    "depth z,深度z,深度h,test depth,gauge depth,depth below ground,depth bgl,corrected depth,"
    "深度,试验深度,测试深度,标贯深度,贯入深度,测点深度,断面深度,埋深",
    "penetration length,penetration depth",
)
_ELEVATION = Quantity("elevation", "length", "m", "elev,reduced level,rl,标高,高程", "level")
_HOLE = _text(
    "hole",
    "borehole,hole id,borehole id,borehole no,hole no,bh,sounding,cpt id,loca id,location id,"
    "孔号,钻孔编号,钻孔号,勘探点编号",
)
_PILE = "pile,pile no,pile id,pile name,pile number,pile ref,桩号,桩编号,桩位编号"
_LOAD = Quantity(
    "load",
    "force",
    "kN",
    "applied load,head load,test load,pile load,working load,vertical load,total load,"
    "cumulative load,荷载,载荷,荷重,桩顶荷载,试验荷载,累计荷载,竖向荷载,单桩荷载",
    "q,p",
    0.0,
)
_SETTLEMENT = Quantity(
    "settlement",
    "length",
    "mm",
    "cumulative settlement,total settlement,head settlement,mean settlement,average settlement,"
    "pile head settlement,累计沉降,累计沉降量,累积沉降,累积沉降量,总沉降,总沉降量,"
    "累计位移,沉降累计,"
    "沉降量累计,桩顶沉降,桩顶沉降量",
    "settlement,s,displacement,head displacement,movement,deflection,沉降,沉降量,位移",
)
_INCREMENT = Quantity(
    "increment",
    "length",
    "mm",
    "settlement increment,incremental settlement,step settlement,δs,delta s,本级沉降,本级沉降量,"
    "沉降增量,本次沉降,本级位移,沉降本级,沉降量本级",
)
_SPT = Quantity(
    "spt_n",
    "blows",
    "",
    "spt,n spt,n value,spt n value,blow count,blows,ispt nval,标贯击数,标贯,实测击数,标贯实测击数,"
    "标准贯入击数,锤击数,击数,n63.5",
    "n",
    0.0,
)
_NAME = _text("name", "名称", "id,no,label,ref,mark,number,编号")
_Z = {"z": "depth|elevation"}

# A quantity that serves only in the absence of another, into which it is turned.
STAND_INS = {
    "elevation": "depth",
    "top_elevation": "top",
    "bottom_elevation": "bottom",
    "increment": "settlement",
}

KINDS: dict[str, Kind] = {
    "layers": Kind(
        (
            _text(
                "name", "layer name,stratum,土层名称,地层名称,岩土名称,名称", "layer,土层,地层,层号"
            ),
            _text(
                "soil", "soil type,soil name,lithology,土类,土名,岩性,土质", "description,material"
            ),
            Quantity(
                "thickness", "length", "m", "layer thickness,层厚,厚度,土层厚度,分层厚度", "h", 0
            ),
            Quantity(
                "top", "length", "m", "top depth,depth top,depth from,层顶深度,层顶埋深", "from"
            ),
            Quantity(
                "bottom",
                "length",
                "m",
                "bottom depth,depth bottom,base depth,depth base,depth to,层底深度,层底埋深",
                "to,base",
            ),
            Quantity("top_elevation", "length", "m", "top level,top rl,层顶标高,层顶高程"),
            Quantity(
                "bottom_elevation",
                "length",
                "m",
                "bottom level,base level,base elevation,bottom rl,层底标高,层底高程",
            ),
            Quantity(
                "E",
                "stress",
                "MPa",
                "young's modulus,young modulus,elastic modulus,"
                "deformation modulus,弹性模量,变形模量",
                "e0",
                0.0,
            ),
            Quantity(
                "Es",
                "stress",
                "MPa",
                "oedometer modulus,constrained modulus,compression modulus,eoed,压缩模量",
                "es1-2,es0.1-0.2",
                0.0,
            ),
            Quantity("poisson", "ratio", "", "poisson ratio,poisson's ratio,nu,ν,泊松比", "μ,v", 0),
            Quantity(
                "unit_weight",
                "weight",
                "kN/m3",
                "bulk unit weight,gamma,γ,重度,天然重度,容重,天然容重",
                least=0.0,
            ),
            Quantity(
                "qsik",
                "stress",
                "kPa",
                "ultimate shaft friction,极限侧阻力标准值,极限侧阻力,极限侧摩阻力,桩侧极限阻力",
                "shaft friction,skin friction",
                0.0,
            ),
            Quantity(
                "qpk",
                "stress",
                "kPa",
                "ultimate base resistance,极限端阻力标准值,极限端阻力,桩端极限阻力",
                "base resistance,end bearing",
                0.0,
            ),
            Quantity(
                "fak", "stress", "kPa", "承载力特征值,地基承载力特征值", "bearing capacity", 0
            ),
            _SPT,
            _text("density", "密实度,密实程度"),
            _text("grain"),
            _text("hardness"),
            _text("overconsolidated"),
            Quantity("lcpc_zeta", "ratio", least=0.0),
            _HOLE,
        ),
        ("thickness|top|bottom|top_elevation|bottom_elevation",),
        gaps=("thickness", "bottom", "bottom_elevation"),
        doubtful={"modulus": "E|Es", "模量": "E|Es", "depth": "bottom|top", "深度": "bottom|top"},
        others="qsia,qpa,qsa,fa,fk,frk,fao,void ratio,孔隙比",
        cased={"e": "", "e0": "", "n": "spt_n"},
    ),
    "layout": Kind(
        (
            replace(_NAME, headings=f"名称,{_PILE}"),
            _X,
            _Y,
            replace(_LOAD, vague="q,p,n,nk,force,axial force,axial load,reaction,轴力,反力"),
            Quantity(
                "length", "length", "m", "pile length,桩长,有效桩长,设计桩长,长度", "l,len", 1e-3
            ),
            Quantity(
                "diameter",
                "length",
                "mm",
                "pile diameter,dia,diam,桩径,直径,桩身直径",
                "d,ø,φ",
                1e-3,
            ),
        ),
        ("x", "y"),
        defaulted=("load", "length", "diameter"),
    ),
    "cpt": Kind(
        (
            _DEPTH,
            _ELEVATION,
            Quantity(
                "qc",
                "stress",
                "MPa",
                "cone resistance,tip resistance,cone tip resistance,scpt res,锥尖阻力,锥头阻力",
                "端阻,端阻力",
            ),
            Quantity(
                "fs",
                "stress",
                "kPa",
                "sleeve friction,local friction,sleeve resistance,scpt fres,侧壁摩阻力,侧壁阻力",
                "friction,side friction,侧阻,侧阻力,侧摩阻力",
            ),
            _HOLE,
        ),
        ("depth|elevation", "qc|fs"),
        gaps=("qc", "fs"),
        doubtful=_Z,
        others="qt,ft,rf,fr,friction ratio,摩阻比,corrected cone resistance,net cone resistance",
    ),
    "spt": Kind((_DEPTH, _ELEVATION, _SPT, _HOLE), ("depth|elevation", "spt_n"), doubtful=_Z),
    "load_test": Kind(
        (_LOAD, _SETTLEMENT, _INCREMENT, _text("hole", f"{_PILE},test pile,试桩编号")),
        ("load", "settlement|increment"),
    ),
    "gauges": Kind(
        (
            _DEPTH,
            _ELEVATION,
            _LOAD,
            _SETTLEMENT,
            Quantity("strain", "strain", "ue", "axial strain,microstrain,应变,微应变", "ε"),
            Quantity("force", "force", "kN", "axial force,轴力,桩身轴力"),
            _text("hole", f"{_PILE},test pile,试桩编号"),
        ),
        ("depth|elevation", "load", "strain|force"),
        gaps=("strain", "force"),
        wide=("strain", "force"),
        doubtful=_Z,
    ),
    "friction": Kind(
        (
            _DEPTH,
            _ELEVATION,
            Quantity(
                "friction",
                "stress",
                "kPa",
                "shaft friction,skin friction,unit friction,unit shaft friction,侧摩阻力,侧阻力,"
                "桩侧摩阻力,摩阻力",
                "qs,tau,τ",
            ),
        ),
        ("depth|elevation", "friction"),
        doubtful=_Z,
    ),
    "points": Kind(
        (
            replace(_NAME, headings="名称,point,point id,点号,测点,测点编号"),
            _X,
            _Y,
            _DEPTH,
            _ELEVATION,
        ),
        ("x", "y", "depth|elevation"),
        doubtful=_Z,
    ),
    "nodes": Kind(
        tuple(q for i, axis in enumerate("xyz", 1) for q in _along(axis, i)),
        ("x", "y|z", "uy|uz|syy|szz"),
    ),
}
