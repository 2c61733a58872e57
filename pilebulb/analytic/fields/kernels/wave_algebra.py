"""The algebra of `sweeps` at all wavenumbers at once, laid out so that its loops are vectorised.

A few complex functions of k are one flat array: each has a row of its real parts, and then a row of
its imaginary parts. Rows are `WIDTH` apart, which being a constant lets the compiler see that they
do not overlap. Amplitudes are the two functions (P, Q), a 2 × 2 matrix is four, row by row, and the
`wavenumbers` are k and 1/k. Each kernel works on the first `n` wavenumbers.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import compiled, inlined
from pilebulb.model.arrays import Floats

WIDTH = 272  # room for every second wavenumber
ONE, PAIR, MATRIX, TRAVEL = 2 * WIDTH, 4 * WIDTH, 8 * WIDTH, 16 * WIDTH
"""The lengths of a function, of amplitudes, of a matrix, and of what `travel` gives."""

# These are values of Re(k·distance).
_SERIES_BELOW = 0.02  # under this the closed forms of a load's moments lose digits by cancelling
_DECAYED = 36.0  # e^(−36) is lost in rounding
_SQUARINGS = 8  # a series of the sixth degree then gives e^(−y) to 1e-11


def packed(values: Complexes) -> Floats:
    """Functions of k, (items, …, wavenumbers), as one flat array for each item."""
    out = np.zeros((*values.shape[:-1], 2, WIDTH))
    out[..., 0, : values.shape[-1]], out[..., 1, : values.shape[-1]] = values.real, values.imag
    return out.reshape(len(values), -1)


@inlined
def _get(functions: Floats, i: int, j: int) -> complex:
    return complex(functions[i * ONE + j], functions[i * ONE + WIDTH + j])


@inlined
def _put(functions: Floats, i: int, j: int, value: complex) -> None:
    functions[i * ONE + j], functions[i * ONE + WIDTH + j] = value.real, value.imag


@inlined
def _scaled(size: float, value: complex) -> complex:
    return complex(size * value.real, size * value.imag)


@inlined
def _decay(y: complex) -> complex:
    """e^(−y) by scaling and squaring, since a call of the library's would not be vectorised."""
    x = _scaled(-min(1.0, _DECAYED / abs(y.real)) / 2**_SQUARINGS, y)
    e = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720))))))
    for _ in range(_SQUARINGS):
        e = e * e
    return e if y.real < _DECAYED else 0j


@compiled
def travel(wavenumbers: Floats, h: float, out: Floats, n: int) -> None:
    """The propagator Λ(h), and then the four functions with which a load on h starts waves.

    Let the load per metre, times h, be `near` at the end that the wave leaves and `far` at the
    other. With y = kh and m_n = ∫ tⁿ·e^(−yt) dt from 0 to 1, it starts

        Q = near·(m_0 − m_1) + far·m_1        P = near·y·(m_1 − m_2) + far·y·m_2 + ratio·Q

    where the ratio is that of P to Q in Kelvin's solution. If h = 0, both are the load's force.
    """
    for j in range(n):
        y, inverse = _scaled(h, _get(wavenumbers, 0, j)), _scaled(1 / h, _get(wavenumbers, 1, j))
        e = _decay(y)
        if y.real < _SERIES_BELOW:  # n·m_(n−1) = y·m_n + e^(−y), used the way that is stable
            m2 = 1 / 3 - y * (1 / 4 - y * (1 / 10 - y * (1 / 36 - y * (1 / 168))))
            m1 = _scaled(0.5, y * m2 + e)
            m0 = y * m1 + e
        else:
            m0 = (1 - e) * inverse
            m1 = (m0 - e) * inverse
            m2 = (m1 + m1 - e) * inverse
        _put(out, 0, j, e)
        _put(out, 1, j, y * e)
        _put(out, 2, j, 0j)
        _put(out, 3, j, e)
        _put(out, 4, j, m0 - m1)
        _put(out, 5, j, m1)
        _put(out, 6, j, y * (m1 - m2))
        _put(out, 7, j, y * m2)


@compiled
def product(left: Floats, right: Floats, plus: float, out: Floats, n: int) -> None:
    """out = left·right + plus·I, for matrices."""
    for j in range(n):
        a, b, c, d = _get(left, 0, j), _get(left, 1, j), _get(left, 2, j), _get(left, 3, j)
        e, f, g, h = _get(right, 0, j), _get(right, 1, j), _get(right, 2, j), _get(right, 3, j)
        _put(out, 0, j, a * e + b * g + plus)
        _put(out, 1, j, a * f + b * h)
        _put(out, 2, j, c * e + d * g)
        _put(out, 3, j, c * f + d * h + plus)


@compiled
def carry(matrix: Floats, waves: Floats, reach: np.ndarray) -> None:
    """waves[i] ← matrix·waves[i], at the first reach[i] wavenumbers."""
    for i in range(len(waves)):
        wave = waves[i]
        for j in range(reach[i]):
            p, q = _get(wave, 0, j), _get(wave, 1, j)
            _put(wave, 0, j, _get(matrix, 0, j) * p + _get(matrix, 1, j) * q)
            _put(wave, 1, j, _get(matrix, 2, j) * p + _get(matrix, 3, j) * q)


@compiled
def add_started(matrix: Floats, over: Floats, load: Floats, wave: Floats, n: int) -> None:
    """wave += matrix·(what the load (near, far, ratio) starts), where `over` is its `travel`."""
    near, far, ratio = load[0], load[1], load[2]
    for j in range(n):
        q = _scaled(near, _get(over, 4, j)) + _scaled(far, _get(over, 5, j))
        p = _scaled(near, _get(over, 6, j)) + _scaled(far, _get(over, 7, j)) + _scaled(ratio, q)
        _put(wave, 0, j, _get(wave, 0, j) + _get(matrix, 0, j) * p + _get(matrix, 1, j) * q)
        _put(wave, 1, j, _get(wave, 1, j) + _get(matrix, 2, j) * p + _get(matrix, 3, j) * q)


@compiled
def step_back(matrix: Floats, factors: Floats, over: Floats, gauge: Floats, n: int) -> None:
    """gauge ← gauge·matrix + factors·Λ, for rows that act on (P, Q). `over` holds that Λ."""
    on_p, on_q = factors[0], factors[1]
    for j in range(n):
        p, q, e = _get(gauge, 0, j), _get(gauge, 1, j), _get(over, 0, j)
        own = _scaled(on_p, _get(over, 1, j)) + _scaled(on_q, e)
        _put(gauge, 0, j, p * _get(matrix, 0, j) + q * _get(matrix, 2, j) + _scaled(on_p, e))
        _put(gauge, 1, j, p * _get(matrix, 1, j) + q * _get(matrix, 3, j) + own)


@compiled
def add_readings(
    gauge: Floats,
    waves: Floats,
    reach: np.ndarray,
    weights: Floats,
    plan: np.ndarray,
    first: int,
    out: Floats,
) -> None:
    """out[i] += Re Σ weights[plan[i]]·gauge·waves[i], for the waves from `first` on."""
    for i in range(first, len(waves)):
        wave, weight, total = waves[i], weights[plan[i]], 0.0
        for j in range(reach[i]):
            value = _get(gauge, 0, j) * _get(wave, 0, j) + _get(gauge, 1, j) * _get(wave, 1, j)
            total += (value * _get(weight, 0, j)).real
        out[i] += total


@compiled
def inverted(over: Floats, weight: Floats, n: int) -> tuple[float, float, float, float]:
    """Re Σ weight·f, for the four functions f with which a load starts waves."""
    q_near = q_far = p_near = p_far = 0.0
    for j in range(n):
        w = _get(weight, 0, j)
        q_near += (w * _get(over, 4, j)).real
        q_far += (w * _get(over, 5, j)).real
        p_near += (w * _get(over, 6, j)).real
        p_far += (w * _get(over, 7, j)).real
    return q_near, q_far, p_near, p_far


@compiled
def add_weight(
    wavenumbers: Floats, gap: float, inner: Floats, outer: Floats, out: Floats, n: int
) -> None:
    """out += inner·outer·e^(ik·gap): a product of Bessel functions, as in `hankel`."""
    for j in range(n):
        k = _get(wavenumbers, 0, j)
        phase = _decay(complex(gap * k.imag, -gap * k.real))
        _put(out, 0, j, _get(out, 0, j) + _get(inner, 0, j) * _get(outer, 0, j) * phase)
