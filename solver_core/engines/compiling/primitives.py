"""Random numbers and bit operations for kernels."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solver_core.engines.compiling.jit import inlined


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


@intrinsic
def lowest_bit(context: Any, word: Any) -> Any:
    """The index of the lowest set bit, or 64 for zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.int64), generate


@inlined
def any_bit(mask: int, start: int) -> Any:
    """The first set bit from `start` on, going round."""
    onward = mask >> start << start
    return lowest_bit(onward if onward else mask)


@inlined
def signed(number: Any) -> Any:
    """Unsigned indices spare a test for negatives, but Numba makes a float of their sum with a signed number."""
    return np.int64(number)


def random_state(generator: np.random.Generator) -> np.ndarray:
    """State for the functions below. It fills a cache line, so that two threads never share one."""
    return generator.integers(0, 2**64, 16, dtype=np.uint64)


@inlined
def random_bits(state: np.ndarray) -> np.uint64:
    """SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    word = state[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def random_below(state: np.ndarray, bound: int) -> Any:
    return np.int64(((random_bits(state) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))


@inlined
def random_unit(state: np.ndarray) -> Any:
    """Uniform on (0, 1), so that its logarithm is finite."""
    return (np.int64(random_bits(state) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def shuffle(state: np.ndarray, items: np.ndarray) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = random_below(state, last + 1)
        items[last], items[other] = items[other], items[last]
