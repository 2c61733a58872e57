"""How the surface, the boundaries between layers and a rigid base reflect `kernels.sweeps`' waves.

These are the generalised reflection and transmission matrices of Kennett and Kerry (1979), for a
static load. See "Joining the layers" in docs/theory.md.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.model.arrays import Floats

_DECAYED = 50  # e^(−50), under 2e-22, is taken as zero, which keeps clear of subnormal numbers
_UPGOING = np.array([[-1.0], [1], [-1], [1]])  # an upgoing wave has U and S negated


def _states(G: float, nu: float) -> tuple[Floats, Floats]:
    """The (4, 2) matrices from a downgoing and from an upgoing (P, Q) to (U, W, S/k, T/k)."""
    down = np.array(
        [[1, 0], [1, 3 - 4 * nu], [-2 * G, -4 * G * (1 - nu)], [-2 * G, -2 * G * (1 - 2 * nu)]]
    )
    return down, _UPGOING * down


def _tangential_states(G: float, nu: float) -> tuple[Floats, Floats]:
    """The same for tangential waves: Q is their displacement, and ∓G·Q their shear stress over k.

    P obeys the same conditions by itself, so that the matrices can be inverted, and is not used.
    """
    return np.vstack([np.eye(2), -G * np.eye(2)]), np.vstack([np.eye(2), G * np.eye(2)])


def _product(left: np.ndarray, right: Complexes) -> Complexes:
    """left @ right for stacks of matrices with two columns, which is several times quicker."""
    return np.asarray(left[..., :1] * right[..., :1, :] + left[..., 1:] * right[..., 1:, :])


class Reflection:
    """The layers' equations, eliminated from the bottom up, once for all loads.

    Each layer has five 2 × 2 matrices at each wavenumber, which act on amplitudes (P, Q):

        propagator      Λ = e^(−kh)·[[1, kh], [0, 1]], across the layer's thickness h
        reflect_down    R_D: of a wave that reaches the layer's bottom, what comes back up
        transmit_down   T_D: of that wave, what goes on into the layer below
        reflect_up      R_U: of a wave that reaches the layer's top, what comes back down
        transmit_up     T_U: of that wave, what goes on into the layer above

    Each includes all that happens below the boundary. With D and Y the matrices from downgoing and
    upgoing amplitudes to (U, W, S/k, T/k), and ′ for the lower layer, continuity at a boundary is

        [−Y, D′ + Y′·Λ′·R_D′·Λ′]·[[R_D, T_U′], [T_D, R_U′]] = [D, −Y′]

    Nothing here divides by a thickness or by 1 − 2ν, so thin and incompressible layers are safe.
    """

    def __init__(
        self, k: Complexes, thickness: Floats, G: Floats, nu: Floats, tangential: bool = False
    ) -> None:
        states = _tangential_states if tangential else _states
        down, up = zip(*map(states, G / G.max(), nu), strict=True)
        rigid = bool(np.isfinite(thickness[-1]))
        heights = np.where(np.isfinite(thickness), thickness, 0.0)
        y = np.outer(heights, k)[..., None, None]
        decay = np.exp(-y, out=np.zeros_like(y), where=y.real < _DECAYED)
        propagator = decay * (np.eye(2) + y * [[0, 1], [0, 0]])
        reflect_down, transmit_down, transmit_up, reflect_up = np.zeros(
            (4, len(G), len(k), 2, 2), complex
        )
        # A rigid base has U = W = 0. A half-space sends nothing up.
        reflect_down[-1] = -np.linalg.solve(up[-1][:2], down[-1][:2]) * rigid
        for i in range(len(G) - 2, -1, -1):
            from_below = _product(
                _product(propagator[i + 1], reflect_down[i + 1]), propagator[i + 1]
            )
            below = down[i + 1] + _product(up[i + 1], from_below)
            leaving = np.concatenate([np.broadcast_to(-up[i], below.shape), below], axis=2)
            both = np.linalg.solve(leaving, np.hstack([down[i], -up[i + 1]])[None])
            reflect_down[i], transmit_up[i + 1] = both[:, :2, :2], both[:, :2, 2:]
            transmit_down[i], reflect_up[i + 1] = both[:, 2:, :2], both[:, 2:, 2:]
        # The surface is free: S = T = 0.
        from_below = propagator[0] @ reflect_down[0] @ propagator[0]
        reflect_up[0] = -np.linalg.solve(down[0][2:] + up[0][2:] @ from_below, up[0][None, 2:])
        each = propagator, reflect_down, transmit_down, transmit_up, reflect_up
        self.matrices = np.ascontiguousarray(np.moveaxis(np.array(each), 2, -1))
        """(5, layers, 2, 2, K)."""
