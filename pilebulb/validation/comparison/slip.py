"""What `run --slip` reports: finite elements that slip, beside boundary elements that do."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pilebulb.analytic.foundation.load_sharing import sharing_note
from pilebulb.analytic.methods.nonlinear.account import curve_chart
from pilebulb.analytic.methods.nonlinear.method import nonlinear
from pilebulb.analytic.methods.nonlinear.result import Nonlinear
from pilebulb.analytic.methods.settlement.elastic_model import with_solutions_of
from pilebulb.analytic.results import Result, Series, Settlement, Sheet, mean_of, steps
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.message import clauses, msg, msg_in
from pilebulb.model.options.nonlinear import NonlinearOptions
from pilebulb.validation.comparison.verdict import TOLERANCE
from pilebulb.validation.fe.meshing import Meshing
from pilebulb.validation.fe.slip.path import LoadPath
from pilebulb.validation.fe.slip.problem import SlipProblem

TITLE = msg("Finite elements that slip")
_OTHER = msg("Boundary elements, slip law")
_SAME_CAPACITY = 0.01  # both sum the same limits, and differ by less only through a raft's cells


@dataclass(frozen=True, kw_only=True)
class SlippingElements(Result):
    """`settlement_mm` is the mean of the heads, or of a raft with no piles.

    Beyond the capacity it is None, as is all else under the service load. Differences are ours
    less the boundary elements', as fractions, and are None if those gave no answer.
    """

    settlement_mm: float | None
    load_kN: float
    capacity_kN: float
    pile_loads_kN: Floats | None
    pile_base_loads_kN: Floats | None
    pile_settlements_mm: Floats | None
    raft_share: float | None
    curve: dict[str, Floats]
    """`load_kN` and `settlement_mm`: at rest, and then at the end of each load step."""
    curve_pile_loads_kN: Floats = field(repr=False)
    dim: str
    solver: str
    meshed_fraction: float
    unknowns: int
    equilibrium_error: float
    boundary_elements: dict[str, Any] | None = None
    """`settlement_mm`, `pile_loads_kN`, `capacity_kN` and `curve` of `nonlinear`, law "slip"."""
    load_error: float | None = None
    """The largest difference in the load at any step's settlement."""
    pile_load_error: float | None = None
    """The largest in a pile's service load, over the piles' mean."""
    verdict: str = "none"
    findings: tuple[str, ...] = ()
    """The sentences of the verdict."""

    def settlement_rows(self) -> list[Settlement]:
        count = self.curve_pile_loads_kN.shape[1]
        where = mean_of(count)
        mm = self.settlement_mm
        return [] if mm is None else [Settlement(mm, where, "E", kind="fe")]


def slipping_elements(
    meshing: Meshing, problem: SlipProblem, path: LoadPath, solver: str
) -> SlippingElements:
    """The result of a load path, set beside `nonlinear` on the same ground and limits."""
    case = meshing.case.without_transfer
    own = _own(meshing, problem, path, solver)
    try:
        other = nonlinear(as_modelled(case))
    except (InputError, ToolError) as reason:
        why = msg("The boundary elements gave no answer: {reason}", reason=reason.args[0])
        return replace(own, findings=(*own.findings, why))
    return _beside(own, other, case)


def as_modelled(case: Case) -> Case:
    """The case with those options of `nonlinear` that give the finite elements' model."""
    stated = case.methods.nonlinear
    options = NonlinearOptions(law="slip", fit=False, bearing_kPa=stated.bearing_kPa)
    methods = case.methods.model_copy(update={"nonlinear": options})
    return with_solutions_of(case, case.model_copy(update={"methods": methods}))


def left_out(case: Case) -> list[str]:
    """A warning if the case has options of `nonlinear` that this model does not follow."""
    stated = case.methods.nonlinear
    keys = [
        k for k in ("fill_kPa", "water_lowered_m", "ground_settlement_mm") if getattr(stated, k)
    ]
    keys += ["fit"] * bool(stated.fit) + ["modulus"] * (stated.modulus == "small_strain")
    warning = msg(
        "The finite elements that slip, and the boundary elements beside them, leave out these "
        "keys of methods.nonlinear: {keys}.",
        keys=clauses(keys),
    )
    return [warning] if keys else []


def _own(meshing: Meshing, problem: SlipProblem, path: LoadPath, solver: str) -> SlippingElements:
    case, mesh = meshing.case.without_transfer, problem.elastic.mesh
    load, capacity = case.total_load, case.total_load * problem.collapse
    curve = {
        "load_kN": np.r_[0, load * path.factors],
        "settlement_mm": np.r_[0, 1e3 * path.settlement],
    }
    x, y = (values.tolist() for values in curve.values())
    unknowns = int((problem.constraints.diagonal() != 0).sum())
    model = steps(
        msg_in("of a finite-element model", "Model"),
        (msg_in("of a finite-element model", "cells"), len(mesh.cells), "", mesh.cell_type),
        (
            msg_in("of a finite-element model", "unknowns"),
            unknowns,
            "",
            msg("solved by {solver}", solver=solver),
        ),
        (msg("part meshed"), meshing.part.fraction, "", msg("by symmetry")),
        (msg("springs on the interface"), len(problem.springs.node), "", clauses(problem.limits)),
        (
            msg("equilibrium error"),
            path.equilibrium_error,
            "",
            msg("unbalanced force over the load"),
        ),
    )
    found = SlippingElements(
        source=msg(
            "Elastic finite elements with limits on friction and base pressure ({solver})",
            solver=solver,
        ),
        working=(model,),
        warnings=(*meshing.warnings, *mesh.warnings, *problem.warnings, *left_out(case)),
        charts=(curve_chart(case, Series(TITLE, x, y, "joined")),),
        settlement_mm=None,
        load_kN=load,
        capacity_kN=capacity,
        pile_loads_kN=None,
        pile_base_loads_kN=None,
        pile_settlements_mm=None,
        raft_share=None,
        curve=curve,
        curve_pile_loads_kN=np.pad(path.pile_loads, ((1, 0), (0, 0))),
        dim=meshing.dim,
        solver=solver,
        meshed_fraction=meshing.part.fraction,
        unknowns=unknowns,
        equilibrium_error=path.equilibrium_error,
    )
    if path.service is None:
        beyond = msg(
            "The load of {load:,.0f} kN is beyond the finite elements' capacity of {capacity:,.0f} "
            "kN, so they give no settlement.",
            load=abs(load),
            capacity=abs(capacity),
        )
        return replace(found, findings=(beyond,), warnings=(beyond, *found.warnings))
    step = path.factors.tolist().index(1)
    loads, mm = path.pile_loads[step], 1e3 * path.pile_settlements[step]
    share = float(1 - loads.sum() / load) if case.slab and case.slab.bears else None
    return replace(
        found,
        notes=sharing_note(TITLE, case.piles, loads, mm, share) if case.pile else (),
        settlement_mm=1e3 * float(path.settlement[step]),
        pile_loads_kN=loads,
        pile_base_loads_kN=path.base_loads[step],
        pile_settlements_mm=mm,
        raft_share=share,
    )


def _beside(own: SlippingElements, other: Nonlinear, case: Case) -> SlippingElements:
    """Loads are compared at equal settlements: near failure, any small change of load moves far."""
    loads, mm = own.curve["load_kN"][1:], own.curve["settlement_mm"][1:]
    theirs = np.interp(abs(mm), abs(other.curve["settlement_mm"]), other.curve["load_kN"])
    errors = loads / theirs - 1
    worst = int(abs(errors).argmax())
    capacity_error = own.capacity_kN / other.capacity_kN - 1
    said = [*own.findings, *_sentences(own, other, float(errors[worst]), float(mm[worst]))]
    columns = msg("load step"), msg("settlement (mm)"), msg("load (kN)"), _OTHER, msg("difference")
    each = zip(mm.tolist(), loads.tolist(), theirs.tolist(), errors.tolist(), strict=True)
    rows = tuple((str(n), *row[:3], f"{row[3]:+.1%}") for n, row in enumerate(each, 1))
    sheets, pile_error = [Sheet(msg("Load at each settlement"), columns, rows)], None
    shares_load = len(case.piles) > 1 or (case.pile and own.raft_share is not None)
    if shares_load and own.pile_loads_kN is not None and other.pile_loads_kN:
        ours, exact = own.pile_loads_kN, np.array(other.pile_loads_kN)
        pile = int(abs(ours - exact).argmax())
        pile_error = float((ours - exact)[pile] / abs(exact).mean())
        said.append(
            msg(
                "The piles' loads differ most at pile {pile}: {found:,.0f} against "
                "{exact:,.0f} kN.",
                pile=case.piles.names[pile],
                found=ours[pile],
                exact=exact[pile],
            )
        )
        by_pile = tuple(zip(case.piles.names, ours.tolist(), exact.tolist(), strict=True))
        sheets.append(Sheet(msg("Load on each pile (kN)"), (msg("pile"), TITLE, _OTHER), by_pile))
    warnings = own.warnings
    if capacity_error > _SAME_CAPACITY and case.has_cap and case.fixed_heads:
        warnings += (
            msg(
                "The finite elements carry more because their piles resist the cap's tilt by "
                "bending, and neither they nor the ground beside them can fail. Rely on the "
                "boundary elements' capacity of {capacity:,.0f} kN.",
                capacity=abs(other.capacity_kN),
            ),
        )
    series = own.charts[0].series
    if case.methods.nonlinear.law != "slip" or left_out(case) or case.load_test:
        x, y = (other.curve[key].tolist() for key in own.curve)
        series = (Series(_OTHER, x, y, "dashed"), *series)  # `nonlinear` draws another curve
    agrees = max(abs(errors[worst]), abs(capacity_error)) <= TOLERANCE
    keys = "settlement_mm", "pile_loads_kN", "capacity_kN", "curve"
    return replace(
        own,
        working=(*own.working, *sheets),
        warnings=warnings,
        charts=(curve_chart(case, *series),),
        boundary_elements={key: getattr(other, key) for key in keys},
        load_error=float(errors[worst]),
        pile_load_error=pile_error,
        verdict="agrees" if agrees else "differs",
        findings=tuple(said),
    )


def _sentences(own: SlippingElements, other: Nonlinear, error: float, mm: float) -> list[str]:
    said: list[str] = [
        msg(
            "Over {count} load steps, the load at a given settlement differs by at most "
            "{error:+.1%}, at {mm:.4g} mm; {tolerance:.0%} is allowed. The capacity is "
            "{found:,.0f} against {exact:,.0f} kN.",
            count=len(own.curve["load_kN"]) - 1,
            error=error,
            mm=mm,
            tolerance=TOLERANCE,
            found=abs(own.capacity_kN),
            exact=abs(other.capacity_kN),
        )
    ]
    if own.settlement_mm is not None and other.settlement_mm:
        said.append(
            msg(
                "Under {load:,.0f} kN the settlement is {found:.4g} against {exact:.4g} mm "
                "({error:+.1%}).",
                load=own.load_kN,
                found=own.settlement_mm,
                exact=other.settlement_mm,
                error=own.settlement_mm / other.settlement_mm - 1,
            )
        )
    return said
