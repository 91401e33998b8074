"""The worked examples."""

from core.dataset import example
from core.fertility.age_table import AGES
from core.fertility.data import MONTHS, YEARS
from core.histories import example as women

EXAMPLES = (
    example(
        "Paper's parameters",
        YEARS.name,
        "fertility_paper.csv",
        "The paper gives no intervals. It takes p* = 0.414 and S = 0.35 from Yadava et al.",
    ),
    example(
        "Migrants (simulated)",
        YEARS.name,
        "fertility_migrants.csv",
        "Simulated, not observed: 300 intervals from the law of yearly visits, with p′ = 0.414 and S = 0.35.",
    ),
    example(
        "Residents (simulated)",
        MONTHS.name,
        "fertility_residents.csv",
        "Simulated, not observed: 300 intervals for couples living together, with 9 months of amenorrhoea and a "
        "monthly fecundability of 0.1, at the midpoints of 3-month classes.",
    ),
    example(
        "Births by age (made up)",
        AGES.name,
        "fertility_ages.csv",
        "Made up for illustration. These counts describe no real population.",
    ),
)
SURVEY_EXAMPLES = women.example(MONTHS.name, group="husband")
