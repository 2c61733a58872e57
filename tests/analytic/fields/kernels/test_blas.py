"""A host program gets its BLAS back as it was."""

import pytest

from pilebulb.analytic.fields.kernels import blas


def test_the_count_is_one_until_the_last_holder_leaves_even_by_an_error(monkeypatch):
    counts = [6]
    monkeypatch.setattr(blas, "_controls", lambda: (lambda: counts[-1], counts.append))
    first, second = blas.one_blas_thread(), blas.one_blas_thread()
    first.__enter__()
    with pytest.raises(ZeroDivisionError), second:
        first.__exit__(None, None, None)
        assert counts[-1] == 1
        raise ZeroDivisionError
    assert counts[-1] == 6
