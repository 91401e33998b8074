"""The weights of a survey's own design, for what describes the survey outside any analysis."""

import numpy as np

from core.dataformat import Shape
from core.dataset import DataSet
from core.formulas.computing import with_computed
from core.notation.table import Table
from core.options import NONE
from core.roles.broken import broken_formula
from core.roles.cells import RoleColumn
from core.roles.design import WEIGHT
from core.roles.quantities import quantities
from core.survey.frequencies import Weights
from core.survey.survey import Survey

_ANY_LIST = Shape("", "", (WEIGHT,), lambda _: DataSet("", "", Table(())), tallied=True)


def weights_of(survey: Survey) -> Weights | None:
    """They are read as an analysis reads them. Raises InputError for a wrong cell or a lost variable."""
    name = survey.design.get(WEIGHT.setting, NONE)
    if name.lower() == NONE:
        return None
    full = with_computed(survey)
    variable = full.find(name, WEIGHT.setting)
    if error := broken_formula(full, [variable], WEIGHT.setting):
        raise error
    assert WEIGHT.column.range
    cells = RoleColumn(full, _ANY_LIST, WEIGHT, variable, {}, np.ones(survey.size, bool), {})
    return Weights(variable.name, quantities(cells, WEIGHT.column.range).values)
