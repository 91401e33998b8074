"""The options of the analysis."""

from core.notation.numbers import Range
from core.options import NONE, NumberOption, seed_option

MOST_CHILDREN = 30

AREA_WOMEN = NumberOption(
    "area_women",
    "Women 15–49 in your area",
    "How many women aged 15–49 live in the area that the service is for, with or without children. With a "
    "filter, count only the women who meet it.",
    Range(least=1, most=1e10, whole=True),
    unit="women",
    blank="not given",
)
UPTAKE = NumberOption(
    "uptake",
    "Share who choose the service",
    "Of the women who become eligible, the share whom you expect to choose it. The survey does not tell.",
    Range(least=0, most=1, share=True),
    blank="not given",
    as_percent=True,
)
COHORT = NumberOption(
    "cohort",
    "Follow a group of",
    "How many mothers have the starting number of children today. They are followed through the programme.",
    Range(least=1, most=1e10, whole=True),
    default=1000,
    unit="mothers",
)
START = NumberOption(
    "start",
    "Each mother starts with",
    "The number of surviving children that each mother in the group has today: the paper's m₀.",
    Range(least=0, most=MOST_CHILDREN, whole=True),
    default=2,
    unit="children",
)
UPPER = NumberOption(
    "upper",
    "Service is offered at",
    "The threshold: a mother who reaches this many surviving children is offered the voluntary service.",
    Range(least=1, most=MOST_CHILDREN + 1, whole=True),
    unit="children",
    blank="start + 1",
)
LOWER = NumberOption(
    "lower",
    "Mother leaves the group at",
    "A mother who falls to this many surviving children is no longer followed. Enter none if nobody leaves.",
    Range(least=0, most=MOST_CHILDREN - 1, whole=True),
    unit="children",
    blank="start − 1",
    words=(NONE,),
)
HORIZON = NumberOption(
    "horizon",
    "Length of the programme",
    "How long the group is followed: the paper's τ.",
    Range(least=0, above_least=True, most=1000),
    default=5,
    unit="years",
)
SIMULATED = NumberOption(
    "simulated",
    "Mothers to simulate",
    "The size of the simulation that is drawn over the exact curves as a check. Enter 0 for none.",
    Range(least=0, most=100_000, whole=True),
    default=2000,
    unit="mothers",
)
SEED = seed_option("simulation and intervals")
PUBLISHED_BETA = NumberOption(
    "published_beta",
    "β in the paper's formulas",
    "Used only in the table of the paper's formulas. Blank takes its equation 6, exp(−(b − d)τ).",
    Range(least=0, most=1e6),
    blank="equation 6",
)
