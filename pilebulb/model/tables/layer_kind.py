"""A table of layers: its quantities, and the headings that site reports give them."""

from pilebulb.model.tables.quantities import HOLE, SPT, Kind, Quantity, text

_DOWN = "depth,below ground,below ground level,below gl,bgl,深度,埋深"
_RESISTANCE = "ultimate,ult,limit,unit,pile,极限,桩,单桩,单位,桩周,阻力"

_PLACE = (
    Quantity("thickness", "length", "m", "layer thickness,层厚,厚度", "h", 0, "层,揭露"),
    Quantity(
        "top",
        "length",
        "m",
        "top depth,depth top,depth from,from depth,层顶深度,层顶埋深,顶深度,顶埋深,顶板埋深,"
        "顶板深度,顶面埋深,起始深度",
        "from,层顶,深度自,深度起",
        qualifiers=f"{_DOWN},to",
    ),
    Quantity(
        "bottom",
        "length",
        "m",
        "bottom depth,depth bottom,base depth,depth base,depth to,to depth,层底深度,层底埋深,"
        "底深度,底埋深,底板埋深,底板深度,底面埋深,终止深度",
        "to,base,层底,深度至,深度止",
        qualifiers=_DOWN,
    ),
    Quantity(
        "top_elevation",
        "length",
        "m",
        "top level,top rl,elevation top,level top,elevation from,level from,"
        "标高自,层顶标高,层顶高程,顶标高,顶高程,顶板标高,顶板高程,"
        "顶面标高,顶面高程,标高层顶,高程层顶",
    ),
    Quantity(
        "bottom_elevation",
        "length",
        "m",
        "bottom level,base level,base elevation,bottom rl,base rl,elevation bottom,level bottom,"
        "elevation base,level base,elevation to,level to,"
        "标高至,层底标高,层底高程,底标高,底高程,底板标高,底板高程,底面标高,"
        "底面高程,标高层底,高程层底",
    ),
)
_STIFFNESS = (
    Quantity(
        "E",
        "stress",
        "MPa",
        "young's modulus,young modulus,elastic modulus,modulus of elasticity,e modulus,"
        "deformation modulus,modulus of deformation,弹性模量,变形模量,杨氏模量",
        "e0",
        0.0,
        "drained,design,characteristic",
    ),
    Quantity(
        "Es",
        "stress",
        "MPa",
        "oedometer modulus,oedometric modulus,constrained modulus,compression modulus,eoed,"
        "压缩模量",
        "es1-2,es0.1-0.2,es100-200",
        0.0,
        "design,characteristic,侧限,1-2,0.1-0.2,100-200,100-200 kPa,0.1-0.2 MPa,m",
    ),
    Quantity("poisson", "ratio", "", "poisson ratio,poisson's ratio,nu,ν,泊松比", "μ,v,υ", 0),
)
_STRENGTH = (
    Quantity(
        "qsik",
        "stress",
        "kPa",
        "ultimate shaft friction,ultimate skin friction,ultimate shaft resistance,qsk,"
        "极限侧阻力标准值,极限侧阻力,极限侧摩阻力,桩侧极限阻力,极限侧阻,极限摩阻力",
        "shaft friction,skin friction,shaft resistance,side resistance,side friction,"
        "侧阻力,侧阻,侧摩阻力,摩阻力",
        0.0,
        f"{_RESISTANCE},桩侧",
    ),
    Quantity(
        "qpk",
        "stress",
        "kPa",
        "ultimate base resistance,ultimate end bearing,极限端阻力标准值,极限端阻力,桩端极限阻力,"
        "极限端阻",
        "base resistance,end bearing,toe resistance,端阻力,端阻,端承力,桩端土阻力",
        0.0,
        f"{_RESISTANCE},桩端",
    ),
    Quantity(
        "fak",
        "stress",
        "kPa",
        "承载力特征值,地基承载力特征值",
        "bearing capacity",
        0,
        "characteristic,地基,天然,承载力,特征值",
    ),
)
_STATE = (
    Quantity(
        "su",
        "stress",
        "kPa",
        "undrained shear strength,undrained strength,不排水抗剪强度",
        "cu",
        0.0,
        "design,characteristic",
    ),
    Quantity(
        "frk",
        "stress",
        "MPa",
        "饱和单轴抗压强度,单轴饱和抗压强度,饱和抗压强度,saturated uniaxial compressive strength",
        least=0.0,
        qualifiers="岩石,characteristic",
    ),
    Quantity(
        "m",
        "subgrade",
        "MN/m4",
        "m值,水平抗力系数的比例系数,水平抗力系数比例系数,水平抗力比例系数",
        least=0.0,
        qualifiers="地基,地基土,桩侧",
    ),
    Quantity("beta_s", "ratio", "", "βs,βsi,侧阻力增强系数", least=0.0, qualifiers="后注浆"),
    Quantity("beta_p", "ratio", "", "βp,端阻力增强系数", least=0.0, qualifiers="后注浆"),
    Quantity("liquefaction_ratio", "ratio", "", "N/Ncr,λN", least=0.0),
    Quantity("void_ratio", "ratio", "", "孔隙比", least=0.0, qualifiers="e,e0,天然,初始,initial"),
    Quantity("liquidity_index", "ratio", "", "IL,液性指数"),
    Quantity("water_ratio", "ratio", "", "含水比", least=0.0, qualifiers="aw,αw"),
    text("weathered_to"),
    text("compacted"),
    text("deep_plate_test"),
)
_UNIT_WEIGHT = Quantity(
    "unit_weight",
    "weight",
    "kN/m3",
    "bulk unit weight,unit wt,gamma,γ,重度,天然重度,容重,天然容重,重力密度",
    "saturated unit weight,γsat,gamma sat,γunsat,gamma unsat,饱和重度",
    0.0,
    "total,bulk,moist,wet,natural,in situ,design,characteristic,t,b,0,tot,天然,湿,质量",
    "density,ρ,rho,r,weight,密度",
)

LAYERS = Kind(
    (
        text(
            "name",
            "layer name,stratum,stratum name,土层名称,地层名称,岩土名称,名称",
            "layer,土层,地层,岩土层,层号",
            "soil,岩,土,层,及,与,和,编号,代号,序号",
        ),
        text(
            "soil",
            "soil type,soil name,soil class,lithology,土类,土名,岩性,土质,土的名称,岩性名称,"
            "岩土类别,岩土类型,土层类型,土层类别,岩土定名,土的类别",
            "description,material,岩性描述,土层描述,地层描述,岩土描述",
        ),
        *_PLACE,
        *_STIFFNESS,
        _UNIT_WEIGHT,
        *_STRENGTH,
        SPT,
        text("density", "密实度,密实程度"),
        text("grain"),
        text("hardness"),
        text("overconsolidated"),
        Quantity("lcpc_zeta", "ratio", least=0.0),
        *_STATE,
        HOLE,
    ),
    ("thickness|top|bottom|top_elevation|bottom_elevation",),
    gaps=("thickness", "bottom", "bottom_elevation"),
    doubtful={"modulus": "E|Es", "模量": "E|Es", "depth": "bottom|top", "深度": "bottom|top"},
    others="frk,void ratio,孔隙比,c,cu,su,ck,cohesion,shear strength,黏聚力,粘聚力,内聚力,凝聚力,"
    "抗剪强度,抗压强度,ucs,qu,ps,qc,比贯入阻力,锥尖阻力,固结压力,preconsolidation,相对密度,"
    "water content,含水量,含水率,plasticity index,塑性指数,液化指数,liquefaction index,ncr",
    cased={"e": "", "e0": "", "n": "spt_n"},
    defaulted=("E", "Es", "qsik", "qpk", "fak", "unit_weight", "spt_n"),
    akin="fa,fk,fao",
    by_pile=("qsik", "qpk"),
    optional="su",
)
