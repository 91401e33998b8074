"""The data sets that the tab offers."""

from dataclasses import replace

from core.crosstabs.data import CATEGORY, COUNTS, LIST, ROW
from core.crosstabs.options import RECORDS
from core.dataset import DataSet, example
from core.histories import example as women

_COUNTS = example(
    "Made-up counts",
    COUNTS.name,
    "tables_counts.csv",
    "Made up for illustration. These counts describe no real population.",
)
EXAMPLES = (
    replace(
        _COUNTS, labels=((ROW.name, "Residence"), (CATEGORY.name, "Migrants")), options=((RECORDS.name, "households"),)
    ),
)


def _women() -> DataSet:
    make = women.example(COUNTS.name, layout=LIST.name, column="husband", by="residence")[women.NAME]
    return replace(make(), options=((RECORDS.name, "women"),))


SURVEY_EXAMPLES = {women.NAME: _women}
