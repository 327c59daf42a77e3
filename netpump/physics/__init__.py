"""Pure formulas on SI floats and arrays. No graph, no pint.

Each formula names its source, to say which method is meant. The figures came at second hand, and have not been checked
against the paper or the standard itself.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

GRAVITY = 9.80665  # standard gravity, m/s²
FOOT = 0.3048  # m


def totals(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of `values` in each group. Groups are numbered from 0, and there are at least `count`.

    >>> totals(np.array([0, 2, 0]), np.array([1.0, 2.0, 3.0])).tolist()
    [4.0, 0.0, 2.0]
    """
    return np.bincount(groups, values, count).astype(np.float64, copy=False)
