"""How the surface, the boundaries between layers and a rigid base scatter `kernels.waves`."""

import numpy as np

from pilebulb.analytic.kernels.hankel import Complexes, K
from pilebulb.analytic.kernels.waves import decays
from pilebulb.model.arrays import Floats

_UPGOING = np.array([[-1.0], [1], [-1], [1]])


def _state(G: float, nu: float) -> Floats:
    """From a downgoing (P, Q) to (U, W, S/k, T/k)."""
    return np.array(
        [[1, 0], [1, 3 - 4 * nu], [-2 * G, -4 * G * (1 - nu)], [-2 * G, -2 * G * (1 - 2 * nu)]]
    )


def _apply(matrices: Complexes, waves: Complexes) -> Complexes:
    """(K, 2, 2) matrices on (2, K) amplitudes."""
    return np.asarray(matrices[:, :, 0].T * waves[0] + matrices[:, :, 1].T * waves[1])


class Reflection:
    """The layers' equations, eliminated from the bottom up, once for all loads.

    Nothing here divides by a thickness or by 1 − 2ν, so thin and incompressible layers are safe.
    """

    def __init__(self, thickness: Floats, G: Floats, nu: Floats) -> None:
        down = [_state(g, n) for g, n in zip(G / G.max(), nu, strict=True)]
        up = [_UPGOING * matrix for matrix in down]
        rigid = bool(np.isfinite(thickness[-1]))
        heights = np.where(np.isfinite(thickness), thickness, 0.0)
        self._cross = decays(K, heights)[..., None, None] * (
            np.eye(2) + np.multiply.outer(np.outer(heights, K), [[0, 1], [0, 0]])
        )
        # What leaves a layer's bottom upward is `back` times what arrives there.
        back = -np.linalg.solve(up[-1][:2], down[-1][:2]) * rigid + np.zeros(
            (len(K), 2, 2), complex
        )
        self._back = [back]
        self._on: list[Complexes] = []
        self._from_below: list[Complexes] = []
        for i in range(len(G) - 2, -1, -1):
            echo = self._cross[i + 1] @ back @ self._cross[i + 1]
            leaving = np.broadcast_to(-up[i], (len(K), 4, 2)), down[i + 1] + up[i + 1] @ echo
            both = np.linalg.solve(
                np.concatenate(leaving, axis=2), np.hstack([down[i], -up[i + 1]])[None]
            )
            back = both[:, :2, :2]
            self._back.insert(0, back)
            self._on.insert(0, both[:, 2:, :2])
            self._from_below.insert(0, both[:, :, 2:])
        echo = self._cross[0] @ back @ self._cross[0]
        self._surface = -np.linalg.solve(down[0][2:] + up[0][2:] @ echo, up[0][None, 2:])

    def scatter(self, down: Complexes, up: Complexes) -> tuple[Complexes, Complexes]:
        """The waves entering each layer at its top and at its bottom, each (layers, 2, K).

        `down` and `up` are what each layer's own loads send to its bottom and to its top.
        """
        tops, bottoms = np.zeros_like(down), np.zeros_like(down)
        for i in range(len(down) - 1, -1, -1):
            rising = up[i] + _apply(self._cross[i], _apply(self._back[i], down[i]) + bottoms[i])
            if i:
                bottoms[i - 1] = _apply(self._from_below[i - 1][:, :2], rising)
                tops[i] = _apply(self._from_below[i - 1][:, 2:], rising)
        tops[0] = _apply(self._surface, rising)
        for i in range(len(down)):
            arriving = _apply(self._cross[i], tops[i]) + down[i]
            bottoms[i] += _apply(self._back[i], arriving)
            if i + 1 < len(down):
                tops[i + 1] += _apply(self._on[i], arriving)
        return tops, bottoms
