"""A small clustered survey, which R's survey package has also analysed. reference.R prints the figures."""

import numpy as np

from core.crosstabs.analysis import ANALYSIS
from core.roles.deriving import dataset_from
from core.survey.survey import Survey
from core.survey.variable import Variable

DESIGN = {"weight": "w", "cluster": "village", "stratum": "zone"}


def columns():
    random = np.random.default_rng(23)
    village = np.repeat(np.arange(48), 15)
    size, level = len(village), random.normal(0, 0.7, 48)[village]
    school = random.integers(3, size=size).astype(float)
    job = np.digitize(level + 0.4 * school + random.normal(size=size), [0, 1, 2.6]).astype(float)
    job[(job == 3) & (school == 0)] = 2  # an empty cell
    income = np.round(np.exp(3 + 0.3 * level + 0.1 * school + random.normal(0, 0.5, size)), 1)
    job[random.random(size) < 0.05] = np.nan
    school[random.random(size) < 0.04] = np.nan
    weight = np.round(random.lognormal(3, 0.4, 48)[village] * random.uniform(0.8, 1.2, size), 2)
    rural = village % 3 > 0
    return {
        "village": village,
        "zone": village // 12,
        "w": weight,
        "rural": rural,
        "school": school,
        "job": job,
        "income": income,
    }


def survey_of(**given):
    def variable(name, values):
        if isinstance(values, Variable):
            return values
        return Variable.of_texts(name, values) if isinstance(values[0], str) else Variable.of_numbers(name, values)

    return Survey("Sample", tuple(variable(*each) for each in given.items()))


def run(survey=None, **settings):
    """On the sample with its design, unless another survey is given."""
    options = {name: settings.pop(name) for name in ANALYSIS.all_options if name in settings}
    roles = settings if survey else {**DESIGN, **settings}
    return ANALYSIS(dataset_from(survey or survey_of(**columns()), ANALYSIS.data, roles), options)


def cell(result, **keys):
    (found,) = (row for row in result.table("cells").records() if keys.items() <= row.items())
    return found


def warnings(result):
    return {note.code: note.text for note in result.notes if note.level == "warning"}


if __name__ == "__main__":
    print(",".join(columns()))
    for row in np.column_stack(list(columns().values())):
        print(",".join("NA" if np.isnan(value) else f"{value:g}" for value in row))
