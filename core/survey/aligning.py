"""Setting two versions of a variable side by side."""

import numpy as np
from numpy.typing import NDArray

from core.survey.editing import level_of
from core.survey.variable import BLANK, Variable

_FEW = 100  # levels, which it is quicker to search for than to index all the other's


def codes_among(variable: Variable, other: Variable) -> NDArray[np.intp]:
    """Its rows' codes, by the other's levels. Each value that the other lacks has a code of its own past their end."""
    values, end = variable.levels.tolist(), len(other.levels)
    if len(values) <= _FEW:
        found = [level_of(other, value) for value in values]
    else:
        found = list(map(dict(zip(other.levels.tolist(), range(end), strict=True)).get, values))
    return variable.spread([end + at if place is None else place for at, place in enumerate(found)], BLANK)
