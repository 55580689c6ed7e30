"""Blocks and patches must give what plain broadcasting gives."""

import numpy as np
from hypothesis import given
from hypothesis.extra.numpy import mutually_broadcastable_shapes
from numpy.testing import assert_array_equal

from scipy_lifedist._numerics.arrays import blockwise, patch


def draw(shapes):
    return [np.random.default_rng(i).random(shape)[()] for i, shape in enumerate(shapes)]


def difference(first, second):
    assert first.ndim == 1
    return first - second


@given(mutually_broadcastable_shapes(num_shapes=2, min_side=0, max_side=4))
def test_blockwise(shapes):
    first, second = draw(shapes.input_shapes)
    result = blockwise(difference, first, second, block=3)
    assert_array_equal(result, first - second, strict=True)


@given(mutually_broadcastable_shapes(num_shapes=2, min_side=0, max_side=4))
def test_patch(shapes):
    first, second = draw(shapes.input_shapes)
    values = first + second
    result = patch(values, first < 0.7, difference, first, second)
    assert_array_equal(result, np.where(first < 0.7, first - second, values), strict=True)
    assert_array_equal(values, first + second)
