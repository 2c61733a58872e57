"""Bonded elastic layers over a half-space or a rigid base, solved exactly by Hankel transform.

The problem is Burmister's (1945), for any number of layers and with the load at any depth. See
"Layered ground" in docs/theory.md.
"""

from collections.abc import Sequence

import numpy as np

from pilebulb.analytic.fields.harmonics import AXISYMMETRIC
from pilebulb.analytic.fields.kernels.jit import cores, on_all_cores, slices
from pilebulb.analytic.fields.layer_stack import LayerStack
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.ring_loads import RingLoads
from pilebulb.model.arrays import Floats, Ints

_CHUNK = 2048  # points in one thread's job: what is worked out for each stays in the cache
_LEAST_GRID = 150_000  # values in one thread's job: each job finds the loads' waves for itself


class Layered(LayerStack):
    """A `Medium` for any ground. Moduli are multiplied by `factor`."""

    seconds_a_point = 4e-6

    @property
    def layers(self) -> "Layered":
        return self

    def at(
        self,
        loadings: Sequence[Loading],
        r: Floats,
        z: Floats,
        components: Sequence[int] = AXISYMMETRIC,
        used: Ints | None = None,
    ) -> Floats:
        """As `Medium.at`."""
        surfaces = Loading(np.vstack([loading.bands for loading in loadings]))
        r, z = surfaces.off_surfaces(np.array(r, float), np.array(z, float))
        order, out = np.argsort(r), np.empty((len(r), len(loadings), len(components)))
        loads, extent = RingLoads(self, loadings), max(r.max(initial=0), z.max(initial=0))

        def fill(chunk: slice) -> None:
            points = order[chunk]
            own = None if used is None else used[points]
            out[points] = loads.at(r[points], z[points], components, extent, own)

        on_all_cores(fill, slices(len(r), _CHUNK))
        return out.swapaxes(0, 1)

    def on_grid(
        self, loadings: Sequence[Loading], r: Floats, z: Floats, components: Sequence[int]
    ) -> Floats:
        """The field at every (r[j], z[i]), for rising r: (loadings, components, z, r).

        Spectra depend only on z and weights only on r, so this is a matrix product.
        """
        loads, extent = RingLoads(self, loadings), max(r.max(), z.max())
        values = len(loadings) * len(components) * len(z) * len(r)
        parts = on_all_cores(
            lambda depths: loads.on_grid(r, depths, components, extent),
            np.array_split(z, min(1 + values // _LEAST_GRID, cores(), len(z))),
        )
        return (np.concatenate(parts) if parts[1:] else parts[0]).transpose(1, 2, 0, 3)
