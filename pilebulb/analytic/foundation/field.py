"""The field of a solved foundation: its piles' tractions, its raft's, and the concrete.

See "The field of a solved foundation" in docs/theory.md.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from pilebulb.analytic.fields.harmonics import ROCKING, Channel
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.patches import Patches
from pilebulb.analytic.fields.superposition import superpose
from pilebulb.analytic.foundation.concrete import set_concrete
from pilebulb.analytic.foundation.interaction import Interaction
from pilebulb.analytic.foundation.pile import Harmonic
from pilebulb.analytic.foundation.pile_type import PileType
from pilebulb.analytic.foundation.shapes import Shapes
from pilebulb.analytic.foundation.solve import Foundation
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.layout import Layout

_WEAKEST_MODE = 1e-3  # beside a pile's strongest: a weaker one is under the elements' own error
_WEAKEST_CORRECTION = 0.01  # beside its own strongest, in a harmonic that is only a correction
_NOT_WORTH_IT = 1.4  # piles' own forces to a mode: a point then reads one in place of them all
_CORRECTION = 2  # the harmonic that is one, as the dipoles are


def foundation_field(
    solved: Foundation, piles: Layout, points: Floats, channels: Sequence[Channel]
) -> Floats:
    """The field at points (n, 3), as (channels, n).

    Inside a pile, displacement and the stresses on its section are the concrete's.
    """
    system = solved.system
    if not solved.sources:
        solved.sources[:] = list(_sources(solved, piles))
    on_piles = [source for source in solved.sources if isinstance(source, LoadSet)]
    field = superpose(system.medium.rough, on_piles, points, channels)
    for raft in solved.sources[len(on_piles) :]:
        assert isinstance(raft, Patches)
        field += raft.field(system.medium, points, channels)
    if len(piles):
        set_concrete(solved, piles, points, dict(zip(channels, field, strict=True)))
    return field


def _sources(solved: Foundation, piles: Layout) -> Iterator[LoadSet | Patches]:
    """As loads on the ground: each size of pile's harmonics and dipoles, then the raft's cells."""
    system, places = solved.system, piles.xy
    for kind, own in system.by_type(solved.forces):
        xy = places[kind.members]
        yield from _harmonics(kind, own, xy)
        if system.interaction and len(kind.dipole_depths):
            yield from _dipoles(system.interaction, kind, own[:, kind.dipoles], xy)
    if contact := system.contact:
        shears = solved.cell_shears
        shear = None if shears is None else shears / contact.areas[:, None]
        yield Patches(contact.polygons, contact.depth, solved.cell_forces / contact.areas, shear)


def _harmonics(kind: PileType, own: Floats, xy: Floats) -> Iterator[LoadSet]:
    forces: dict[Harmonic, dict[bool, Floats]] = defaultdict(dict)
    for harmonic, turned, place in kind.blocks:
        forces[harmonic][turned] = own[:, place] / harmonic.shapes.lever_arms
    least = _WEAKEST_MODE * max(
        np.linalg.norm(f) for each in forces.values() for f in each.values()
    )
    for harmonic, each in forces.items():
        shapes = harmonic.shapes

        def loading(mode: Floats, shapes: Shapes = shapes) -> Loading:
            return shapes.loading(mode * shapes.lever_arms)

        share = _WEAKEST_CORRECTION if shapes.harmonic == _CORRECTION else 0.0
        yield from _compressed(each, xy, loading, least, share)


def _compressed(
    forces: dict[bool, Floats],
    xy: Floats,
    loading: Callable[[Floats], Loading],
    least: float,
    share: float,
) -> Iterator[LoadSet]:
    """Forces (piles, shapes), turned or not, as a few modes, by singular value decomposition.

    Those under `least`, or under `share` of the first, are left out. Where that would save little,
    each pile keeps its own forces, and then has no weight in the others' modes.
    """
    rows = np.stack(list(forces.values()), axis=1).reshape(len(xy) * len(forces), -1)
    _, singular_values, modes = np.linalg.svd(rows, full_matrices=False)
    modes = modes[singular_values > max(least, share * singular_values[0])]
    if len(modes):
        is_own = len(rows) <= _NOT_WORTH_IT * len(modes)
        modes, each = (rows, np.eye(len(rows))) if is_own else (modes, rows @ modes.T)
        weights = {turned: each[i :: len(forces)] for i, turned in enumerate(forces)}
        plain = weights.get(False, np.zeros((len(xy), len(modes))))
        yield LoadSet(tuple(map(loading, modes)), xy, plain, turned=weights.get(True))


def _dipoles(
    interaction: Interaction, kind: PileType, own: Floats, xy: Floats
) -> Iterator[LoadSet]:
    """The dipoles μ of each span of depth, as a rocking traction of the size 2μ/a on the shaft."""
    shape, (edges, sums) = kind.pile.shape, interaction.panels
    forces = 2 / shape.radius * own.reshape(len(own), 2, -1) @ sums[kind.dipole_depths]
    depths = edges.clip(None, shape.tip)

    def loading(mode: Floats) -> Loading:
        per_metre = (mode / np.diff(depths).clip(TOUCH)).repeat(2)
        bands = Loading.shaft(shape.radius, depths.repeat(2)[1:-1], per_metre).bands
        return Loading(bands, np.array([[shape.radius, shape.tip]]), (ROCKING,) * len(bands))

    return _compressed(
        {False: forces[:, 0], True: forces[:, 1]}, xy, loading, 0.0, _WEAKEST_CORRECTION
    )
