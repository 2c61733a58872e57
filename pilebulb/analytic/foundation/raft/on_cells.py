"""A foundation's piles with cells of contact that follow any plan, and can be very many."""

from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.foundation.interaction import Interaction
from pilebulb.analytic.foundation.joint import Joint
from pilebulb.analytic.foundation.raft.cell_contact import CellContact
from pilebulb.analytic.foundation.raft.discretisation import Discretisation
from pilebulb.analytic.foundation.system import System
from pilebulb.model.case import Case


def system_on_cells(
    case: Case, medium: Layered, joint: Joint, sizes: Discretisation, covered: bool, fewest: int
) -> tuple[CellContact | None, System]:
    """There are no cells if the raft does not bear. Otherwise they share the piles' far field."""
    piles, cells = case.piles, sizes.cells() if sizes.slab.bears else []
    polygons = Polygons.of(cells) if len(cells) else None
    interaction = Interaction(medium, piles, joint.bends, polygons) if len(piles) > 1 else None
    contact, far = None, interaction.far if interaction else None
    if polygons:
        given = medium, piles, sizes.slab.depth, polygons, cells, sizes.heads
        contact = CellContact(*given, joint.bends, case.is_bonded, far)
    return contact, System(piles, medium, joint, contact, covered, fewest, interaction)
