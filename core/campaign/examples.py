"""The examples that a new project holds."""

from dataclasses import replace

from core.campaign.data import SERIES, SERIES_WITH_ERRORS
from core.campaign.options import BUDGET, PAPERS_MODEL, UNIT_COST
from core.dataset import example
from core.histories import example as women

PAPER = replace(
    example(
        "The paper's example",
        SERIES.name,
        "campaign_paper.csv",
        "Ekhosuehi and Chete (2018), Table 1, with their current period as year 8. The numbers are illustrative.",
    ),
    options=(PAPERS_MODEL,),
)
DISTRICT = replace(
    example(
        "A district (simulated)",
        SERIES.name,
        "campaign_district.csv",
        "Simulated: logistic growth towards 70% at 6% a year, seen through surveys of 1,200 women. It is no real "
        "place, and its budget and costs are made up.",
    ),
    options=((BUDGET.name, "1500000"), (UNIT_COST.name, "12")),
)
SURVEY_EXAMPLES = women.example(
    SERIES_WITH_ERRORS.name,
    married="married = 1",
    using="method > 0",
    modern="method in (1, 2, 3, 5, 6)",
    unmet="unmet_need = 1",
    group="husband",
)
