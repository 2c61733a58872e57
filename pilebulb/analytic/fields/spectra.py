"""The response of layered ground to a load, in the Hankel transform, at chosen depths.

See "Layered ground" in docs/theory.md.
"""

from collections.abc import Sequence

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.layer_stack import LayerStack
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.ring_loads import RingLoads
from pilebulb.analytic.fields.transforms import SeparableLoad
from pilebulb.model.arrays import Floats


def spectra(
    medium: LayerStack, load: SeparableLoad, depths: Floats, components: Sequence[int]
) -> list[Complexes]:
    """Each component, of shape (depths, K), ready to be summed against `SeparableLoad.weights`.

    Those hold the load's distribution in plan. Here it is 2π on the axis, whose transform is 1.
    """
    bands = np.zeros((len(load.spans), 6))
    bands[:, [1, 2, 4, 5]] = load.spans * [1, 2 * np.pi, 1, 2 * np.pi]
    on_axis = Loading(bands, None, (load.traction._replace(order=0),) * len(bands))
    found = RingLoads(medium, [on_axis]).spectra(np.asarray(depths, float), components)
    return list(found[:, 0].swapaxes(0, 1))
