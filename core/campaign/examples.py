"""The examples that a new project holds."""

from dataclasses import replace

from core.campaign.data import SERIES
from core.campaign.options import BUDGET, PAPERS_MODEL, UNIT_COST
from core.dataset import example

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
