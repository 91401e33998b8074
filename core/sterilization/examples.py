"""The data sets that the tab offers."""

from core.dataset import example
from core.histories import example as women
from core.sterilization.data import COUNTS, RATES

EXAMPLES = (
    example(
        "Paper's rates",
        RATES.name,
        "sterilization_paper.csv",
        "Jha (2018), the last column of Table 1. The paper's rates are hypothetical.",
    ),
    example(
        "Made-up field counts",
        COUNTS.name,
        "sterilization_counts.csv",
        "Made up for illustration. These counts describe no real population.",
    ),
)
SURVEY_EXAMPLES = women.example(
    RATES.name, group="residence", sterilized="method = 6", wants_no_more="wants_no_more = 1"
)
