"""Made-up women's surveys, and ways to hand them to an analysis."""

import random

import numpy as np

from core.dataset import DataSet
from core.notation.table import Table
from core.survey.survey import Survey
from core.survey.variable import Variable

NAN = float("nan")


def made_up(size=600):
    """Columns under DHS names, with twins, deaths and unequal weights. Python promises this generator's sequence."""
    draw = random.Random(7).random
    rows = []
    for woman in range(size):
        cluster, interview = woman % 24, 1400 + woman % 3
        born = interview - 180 - int(420 * draw())
        births = [month for month in range(born + 170, interview + 1) if draw() < 0.006 + 0.002 * (cluster % 4)]
        births = (births[:1] * (draw() < 0.1) + births)[:12]
        deaths = [int(30 * draw() ** 2) if draw() < 0.2 else NAN for _ in births]
        deaths = [age if birth + age <= interview else NAN for birth, age in zip(births, deaths, strict=True)]
        row = {"v005": 500 + int(1000 * draw()), "v021": cluster, "v023": cluster % 3, "v008": interview, "v011": born}
        row["v025"] = 1 + (draw() < 0.3 + 0.7 * (cluster < 8) - 0.3 * (cluster > 19))
        for order in range(12):
            birth, death = (births[-1 - order], deaths[-1 - order]) if order < len(births) else (NAN, NAN)
            alive = float(np.isnan(death)) if order < len(births) else NAN
            row |= {f"b3_{order + 1:02}": birth, f"b5_{order + 1:02}": alive, f"b7_{order + 1:02}": death}
        rows.append(row)
    return {name: [row[name] for row in rows] for name in rows[0]}


def survey_of(columns):
    made = (
        (Variable.of_texts if isinstance(cells[0], str) else Variable.of_numbers)(name, cells)
        for name, cells in columns.items()
    )
    return Survey("Made up", tuple(made))


def linked(columns, **roles):
    survey = columns if isinstance(columns, Survey) else survey_of(columns)
    return DataSet("Made up", "", Table(()), survey=survey, roles=tuple((k, str(v)) for k, v in roles.items()))


def notes(result):
    return {note["code"]: note["text"] for note in result.to_json()["notes"]}


def row(result, table, **keys):
    (found,) = (each for each in result.table(table).records() if keys.items() <= each.items())
    return found
