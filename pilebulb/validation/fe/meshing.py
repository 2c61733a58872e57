"""Which mesh a case gets, and whether the machine can hold it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from pilebulb.analytic.case_fields import reference_settlement
from pilebulb.analytic.methods.friction.transfer import pile_loads, transfer_warnings
from pilebulb.analytic.methods.load_test.calibration import calibration
from pilebulb.analytic.results import NotApplicable
from pilebulb.mesh.axisymmetric import axisymmetric_mesh
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.interface import with_interface
from pilebulb.mesh.sizing import Domain
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.ground import Ground
from pilebulb.model.merging import merged
from pilebulb.model.message import msg, sentences
from pilebulb.model.outlines import SAME_POINT
from pilebulb.model.plausibility import about_caps
from pilebulb.model.pushing import is_tilted
from pilebulb.model.slab import Slab
from pilebulb.validation.fe.pile_materials import section_warnings
from pilebulb.validation.fe.raft_loads import bends_piles, carried
from pilebulb.validation.fe.solution import Model
from pilebulb.validation.fe.symmetry import Part, part_of

_MESHING_BYTES = 2_500  # for each node
_SOLVING_BYTES = 12_000  # the embedded solver's
_FACTOR_BYTES = 1_600  # times nodes^(4/3): a direct solver's factors outgrow a 3D mesh so
_CORNER_FACTOR_BYTES = 400  # likewise the embedded solver's, which has only the corners in it
_MOST_LAYERS = 100  # in 3D: beyond this even a small group has millions of unknowns
_MERGED_LAYERS = 24  # about as many planes as the grading puts along and under a pile


def usual_model(case: Case) -> Model:
    return "loads" if case.transfer else "pile"


def usual_dim(case: Case, model: Model | None = None) -> str:
    axial = case.load_point == case.piles.centre and not _bends(case, model or usual_model(case))
    return "axi" if _is_one_pile(case) and axial and not case.piles.is_square else "3d"


def _bends(case: Case, model: Model) -> bool:
    return model == "pile" and bends_piles(case)


def _is_one_pile(case: Case) -> bool:
    return len(case.piles) == 1 and not case.raft


def _spots(case: Case, slab: Slab) -> list[tuple[float, float, float]]:
    """(x, y, width) where a slab bends sharply and no pile refines it: under columns and walls."""
    spots = set()
    for action in carried(case) if case.raft_bends else ():
        if action.kind == "wall":
            width = float(slab.thickness_at(np.array([action.at]), SAME_POINT)[0])
            start, end = np.array(action.line)
            count = int(np.ceil(np.linalg.norm(end - start) / width))
            spots |= {(x, y, width) for x, y in np.linspace(start, end, count + 1).tolist()}
        elif action.kind == "column" and not (
            len(case.piles) and case.loading.pile_under(action) is not None
        ):
            spots.add((*action.at, action.footprint.area**0.5))
    return sorted(spots)


def machine_memory() -> float:
    """Bytes: the machine's, or a container's limit if that is less."""
    memory = float(psutil.virtual_memory().total)
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            memory = min(memory, float(Path("/sys/fs/cgroup", limit).read_text()))
    return memory


@dataclass(frozen=True)
class Meshing:
    """A case and the choices for its mesh. `solver` names the one that will run it here, if any."""

    case: Case
    model: Model
    dim: str = "axi"
    preset: str = "normal"
    domain: Domain | None = None
    symmetry: str = "auto"
    order: int = 2
    solver: str | None = None

    def __post_init__(self) -> None:
        case = self.case
        if self.model not in ("loads", "pile"):
            raise InputError(
                msg("There is no model {model!r}. Use 'loads' or 'pile'.", model=self.model)
            )
        if self.dim not in ("axi", "3d"):
            raise InputError(msg("There is no dim {dim!r}. Use 'axi' or '3d'.", dim=self.dim))
        if self.dim == "axi" and not _is_one_pile(case):
            if not len(case.piles):
                raise InputError(msg("A raft is not axisymmetric. Use --dim 3d."))
            if case.raft:
                why = msg("A piled raft is not axisymmetric.")
            else:
                why = msg("A group of {count} piles is not axisymmetric.", count=len(case.piles))
            mend = msg("Use --dim 3d, or remove [group] and [raft] to model one pile.")
            raise InputError(sentences([why, mend]))
        if self.dim == "axi" and self.order != 2:
            raise InputError(msg("Axisymmetric meshes are quadratic. Use --order 1 with --dim 3d."))
        eccentric = case.load_point != case.piles.centre
        if self.dim == "axi" and eccentric and not case.has_combined_loads:
            raise InputError(msg("An eccentric load is not axisymmetric. Use --dim 3d."))
        if self.dim == "axi" and (eccentric or _bends(case, self.model)):
            raise InputError(
                msg(
                    "A horizontal load, a moment, a torsion or a load off the pile's axis is not "
                    "axisymmetric. Use --dim 3d."
                )
            )
        if self.model == "loads" and case.transfer and not case.total_load:
            raise InputError(
                msg(
                    "The loads model carries only vertical load, and this case has none. Use "
                    "--model pile."
                )
            )
        if self.model == "loads" and case.transfer is None:
            raise InputError(
                msg(
                    "The loads model needs a load pattern. Add a [transfer] table, or use the "
                    "pile model."
                )
            )

    @cached_property
    def part(self) -> Part:
        return part_of(self.case, "none" if self.dim == "axi" else self.symmetry)

    @cached_property
    def ground(self) -> Ground:
        """The layers that are meshed. In 3D each boundary between them costs a plane of nodes."""
        ground = self.case.elastic_ground
        too_many = self.dim == "3d" and len(ground.strata) > _MOST_LAYERS
        return merged(self.case, ground, _MERGED_LAYERS) if too_many else ground

    @property
    def has_cores(self) -> bool:
        """Whether hollow piles are of two materials, so as to bend as they should.

        A soft core would dent under a load, so the heads must be plane or under a cap.
        """
        case = self.case
        if self.model != "pile" or self.dim == "axi" or not case.piles.each("wall").any():
            return False
        if case.has_cap:
            return bends_piles(case) or (case.fixed_heads and is_tilted(case))
        return bends_piles(case) and not case.slab

    def _merging_warnings(self) -> list[str]:
        """That layers were merged, if so, and what it does to the exact settlement."""
        case, strata = self.case.without_transfer, self.ground.strata
        if len(strata) == (count := len(case.elastic_ground.strata)):
            return []
        said = msg(
            "The 3D mesh merges the {count} layers into {merged}, to keep it solvable.",
            count=count,
            merged=len(strata),
        )
        factor = calibration(case).factor
        layers = [s.layer.model_copy(update={"E_MPa": factor * s.E / 1e3}) for s in strata]
        try:
            fewer = reference_settlement(case.on_ground(layers, load_test=None), "pile")
            change = fewer / reference_settlement(case, "pile") - 1
        except NotApplicable:
            return [said]
        return [
            sentences(
                [
                    said,
                    msg(
                        "That changes the exact settlement of real piles by {change:+.1%}.",
                        change=change,
                    ),
                ]
            )
        ]

    @property
    def warnings(self) -> list[str]:
        """What the model assumes or leaves out."""
        case = self.case
        found = case.ground.conversions("E")
        found += calibration(case).warnings
        found += self._merging_warnings()
        if self.order == 1:
            found.append(
                msg(
                    "Linear tetrahedra are too stiff, lock as Poisson's ratio nears 0.5, and make "
                    "each pile a polygon with 2 to 10% less section. Prefer --order 2."
                )
            )
        found += [
            *self._left_out(),
            *section_warnings(case.piles, self.model, self.dim, self.has_cores),
        ]
        return found + (transfer_warnings(case) if self.model == "loads" else about_caps(case))

    def _left_out(self) -> list[str]:
        """The sideways loads that this model does not carry."""
        case = self.case
        if self.model == "loads" and (case.has_horizontal_loads or bends_piles(case)):
            return [
                msg(
                    "The loads model carries only vertical load. It leaves out horizontal loads, "
                    "torsion and moments on the heads: for those, use --model pile."
                )
            ]
        governing = case.lateral_loads if case.combination and self.model == "pile" else None
        if governing is None or governing is case.loading.service:
            return []
        return [
            msg(
                "The finite elements carry the combination {service!r}. The greatest sideways load "
                'is in {governing!r}: to model that, make it the only one with use = "settlement".',
                service=case.loading.service.name,
                governing=governing.name,
            )
        ]

    def mesh(self, slab: bool = True, interface: bool = False) -> Mesh:
        """Without `slab`, a raft is only its footprint on the ground.

        With `interface` the ground has nodes of its own where it meets the piles and the raft.
        """
        return with_interface(self._bonded(slab)) if interface else self._bonded(slab)

    def _bonded(self, slab: bool) -> Mesh:
        case, solid = self.case, self.model == "pile"
        depths = [] if solid else [load.depths for load in pile_loads(case)]
        options: dict[str, Any] = {"solid": solid, "preset": self.preset, "domain": self.domain}
        if self.dim == "axi":
            options |= {"depths": depths[0] if depths else (), "axis": case.piles.centre}
            return axisymmetric_mesh(case.piles.shape(0), self.ground, **options)
        from pilebulb.mesh.solid import estimate_nodes, solid_mesh

        options |= {"depths": depths, "mirror": self.part.mirror, "order": self.order}
        options |= {"bending": _bends(case, self.model), "cores": self.has_cores}
        raft = case.slab if solid else None
        if raft:
            options |= {"pit": bool(case.pit_depth), "spots": _spots(case, raft)}
        if raft and not slab:
            raft = replace(raft, parts=tuple((polygon, 0.0) for polygon, _ in raft.parts))
        self._refuse_too_large(estimate_nodes(case.piles, self.ground, raft, **options))
        return solid_mesh(case.piles, self.ground, raft, **options)

    def _refuse_too_large(self, nodes: float) -> None:
        each = _SOLVING_BYTES if self.solver else _MESHING_BYTES
        if self.solver == "ccx":
            each = max(each, _FACTOR_BYTES * nodes ** (1 / 3))
        elif self.solver == "builtin" and self.order == 1:
            each = max(each, _CORNER_FACTOR_BYTES * nodes ** (1 / 3))
        if nodes * each > (memory := machine_memory()):
            need = (
                msg("{size:.0f} GB to solve", size=nodes * each / 1e9)
                if self.solver
                else msg("{size:.0f} GB to mesh", size=nodes * each / 1e9)
            )
            raise InputError(
                msg(
                    "This model would have about {unknowns:,.0f} unknowns and need {need}; this "
                    "machine has {memory:.0f} GB. Use symmetry (--symmetry auto, if piles and "
                    "loads allow it) or a coarser preset (--preset coarse), or write a deck for "
                    "OpenGeoSys to run on a cluster (pilebulb mesh --solver ogs).",
                    unknowns=3 * nodes,
                    need=need,
                    memory=memory / 1e9,
                )
            )
