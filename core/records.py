"""A survey's rows, as an analysis gets them once its roles are settled."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from core.stats.design import Design
from core.survey.survey import Survey
from core.survey.variable import Categories, Mask, Variable


@dataclass(frozen=True, eq=False)
class Records:
    """Every array has an entry for each row of the survey, kept or not, so that the design stays whole."""

    survey: Survey
    shape: str
    settings: Mapping[str, str]  # as given, with the columns that were recognised
    variables: Mapping[str, tuple[Variable, ...]]  # of the roles that are filled, by setting
    # Those of numbers or dates, as they are meant, with NaN where absent. A date is its century-month code. A role of
    # several variables has a column for each.
    # A condition is 1 where it is met, 0 where it is not, and NaN where that is unknown.
    numbers: Mapping[str, NDArray[np.float64]]
    open_ended: Mapping[str, Mask]  # for a role that has open classes such as 8+, the rows that are in one
    kept: Mask  # the rows that meet `keep`, and have a value in every role that needs one
    design: Design  # a weight that is missing is 0
    groups: Categories | None = None  # of the kept rows. One whose group is missing is BLANK
    days: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)  # since 1970, for a date that has its day
