"""Of a wide file, the command line loads only the columns that the analysis reads."""

import numpy as np

from core.fertility.analysis import ANALYSIS as FERTILITY
from core.sterilization.analysis import ANALYSIS
from core.tables.reader import read
from tests.core.histories.surveys import made_up, notes


def wide_text():
    columns = made_up(100) | {"v201": [9] * 100, "awfactt": [110] * 100, "awfactu": [120] * 100}
    columns |= {f"s{number}": [1] * 100 for number in range(300)}
    rows = (("" if np.isnan(cell) else f"{cell:g}" for cell in cells) for cells in zip(*columns.values(), strict=True))
    return "\n".join(map(",".join, (columns, *rows)))


def test_both_variables_of_a_nested_block_are_loaded():
    dataset = read(wide_text(), FERTILITY.data, {"by": "s7*v025"})
    assert "s1" not in dataset.survey.names
    assert FERTILITY(dataset).table("tfr_by").column("sublevel") == ["1", "2", ""]


def test_children_ever_born_and_the_groups_factor_are_loaded():
    dataset = read(wide_text(), ANALYSIS.data, {"group": "v025"})
    found = notes(ANALYSIS(dataset))
    assert "s1" not in dataset.survey.names
    assert "“v201”" in found["incomplete_history"]
    assert "“awfactu” for the groups" in found["factor_used"]
