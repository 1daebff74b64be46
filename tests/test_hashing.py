import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clusterepi.kernels import hashing

exponential, scramble, uniform = map(numba.njit, (hashing.exponential, hashing.scramble, hashing.uniform))


def test_scramble_is_splitmix64():
    assert [scramble(np.uint64(0), step) for step in (1, 2)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]
    assert uniform(np.uint64(0), 1) == ((0xE220A8397B1DCDAF >> 12) + 0.5) / 2**52


@given(st.integers(0, 2**52 - 1))
def test_exponential_is_the_logarithm(bits):
    draw = (bits + 0.5) / 2**52
    assert exponential(draw) == pytest.approx(-math.log1p(-draw), rel=2e-12)
