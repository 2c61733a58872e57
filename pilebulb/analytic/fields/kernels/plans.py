"""The weights of `hankel.radial_weights` for every pair of two lists of rings, discs and annuli.

Scratch arrays hold complex lanes in slots, as in `sweeps`.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import bare
from pilebulb.analytic.fields.kernels.lanes import WIDTH, ZERO, aligned, load
from pilebulb.analytic.fields.kernels.rays import BESSELS, PHASE, PLACE, along, place
from pilebulb.analytic.fields.kernels.sweeps import SLOT, get, put
from pilebulb.model.arrays import Floats, Ints

DIED_AWAY = 24.0
"""A wave or a weight is dropped where it has decayed by e to this power, to about 1e-9."""

Spectrum = tuple[Complexes, Complexes, int, int]
"""The wavenumbers, `ray_tables`, and the `first` and the `count` of the blocks that are summed."""


def plan_weights(
    spectrum: Spectrum, rule: Complexes, terms: Ints, sizes: Floats, of_loads: int, out: Floats
) -> None:
    """out[a, b] += the product of the probes' plan a, the loads' plan b, and the rule's weights.

    terms  (terms, 3): the plan that each is of, its Bessel function, and its row of `rule`
    sizes  (terms, 2): its size and its radius. The first `of_loads` terms are the loads'

    Of the two Bessel functions in a product, that of the larger radius is replaced by H.
    """
    room = aligned(len(terms), 2, spectrum[3], SLOT), np.empty((1, PLACE))
    _products(spectrum, rule, terms, sizes, of_loads, room, out)


@bare
def _products(
    spectrum: Spectrum,
    rule: Complexes,
    terms: Ints,
    sizes: Floats,
    of_loads: int,
    room: tuple[Floats, Floats],
    out: Floats,
) -> None:
    (k, tables, first, count), (bessels, places), only = spectrum, room, ZERO
    for i in range(len(terms)):
        place(sizes[i, 1], tables, places, only)
        for side in range(2):
            for b in range(count):
                value = along(tables, BESSELS + 2 * terms[i, 1] + side, places, only, first + b)
                if i >= of_loads:
                    value *= load(rule, terms[i, 2] * rule.shape[1] + WIDTH * b)
                put(bessels, (2 * i + side) * count + b, value * sizes[i, 0])
    for i in range(of_loads, len(terms)):
        for j in range(of_loads):
            inner, outer = (j, i) if sizes[i, 1] >= sizes[j, 1] else (i, j)
            gap, at = sizes[outer, 1] - sizes[inner, 1], terms[i, 0] * out.shape[1] + terms[j, 0]
            place(gap, tables, places, only)
            for b in range(count):
                if k[WIDTH * (first + b)].imag * gap > DIED_AWAY:
                    break
                both = get(bessels, 2 * inner * count + b) * get(
                    bessels, (2 * outer + 1) * count + b
                )
                both *= along(tables, PHASE, places, only, first + b)
                put(out, at * count + b, get(out, at * count + b) + both)
