"""The options of the Campaign analysis."""

from core.notation.numbers import Range
from core.options import FlagOption, NumberOption, seed_option

_EFFORT = Range(least=0, most=1, share=True)
_GROWTH = Range(least=-5, most=5, share=True)

HORIZON = NumberOption(
    "horizon",
    "Length of the campaign, T",
    "How many years the campaign runs, from the latest survey.",
    Range(least=0.01, most=1000),
    default=10,
    unit="years",
)
MAX_EFFORT = NumberOption(
    "max_effort",
    "Greatest effort",
    "The most that the campaign can do. Effort is the yearly rate at which non-adopters are won over: "
    "0.05, or 5%, wins about 5 in every 100 each year.",
    _EFFORT,
    default=1,
    unit="a year",
    as_percent=True,
)
TARGET_SHARE = NumberOption(
    "target_share",
    "Target share of adopters",
    "The share of adopters wanted at the end, as 0.4 or 40%. Popdesk finds the least constant effort that reaches it.",
    Range(least=0, above_least=True, most=1, below_most=True, share=True),
    default=0.4,
    as_percent=True,
)
EFFORT = NumberOption(
    "effort",
    "Constant effort, θ",
    "An effort of your own to hold throughout, as 0.05 or 5%. Leave it blank to use the one that reaches the target.",
    _EFFORT,
    unit="a year",
    blank="for the target",
    as_percent=True,
)
USE_LATEST = FlagOption(
    "use_latest",
    "Fit β₁ to the latest survey too",
    "The paper leaves the latest survey out when it estimates the growth of adopters. Turn this off to do the same.",
    default=True,
)

GAMMA1 = NumberOption(
    "gamma1",
    "Non-adopters' growth, γ₁",
    "Replaces the estimate of how fast non-adopters grow while they are few. γ₂ is not refitted.",
    _GROWTH,
    unit="a year",
    blank="estimated",
)
GAMMA2 = NumberOption(
    "gamma2",
    "Crowding, γ₂",
    "Replaces the estimate of how much each non-adopter slows that growth, such as 5e-8. γ₁ is not refitted.",
    Range(least=0, most=1000),
    blank="estimated",
)
BETA1 = NumberOption(
    "beta1",
    "Adopters' growth, β₁",
    "Replaces the estimate of how fast adopters grow with no campaign.",
    _GROWTH,
    unit="a year",
    blank="estimated",
)
START_POPULATION = NumberOption(
    "start_population",
    "Starting population",
    "Replaces the latest survey's population as the start of the projections. The estimates do not change.",
    Range(least=0, above_least=True, most=1e11),
    blank="latest survey",
)
START_SHARE = NumberOption(
    "start_share",
    "Starting share of adopters",
    "Replaces the latest survey's share as the start of the projections. The estimates do not change.",
    Range(least=0, most=1, below_most=True, share=True),
    blank="latest survey",
)
HELD_OUT = NumberOption(
    "held_out",
    "Surveys in the back-test",
    "How many of the latest surveys the back-test hides and then predicts. 0 turns it off.",
    Range(least=0, most=1000, whole=True),
    blank="a quarter",
)
DRAWS = NumberOption(
    "draws",
    "Draws for the bands",
    "How many sets of rates are drawn for the 95% bands: at least 100, or 0 for no bands.",
    Range(least=0, most=20_000, whole=True),
    default=500,
)
SEED = seed_option("bands")

OPTIONS = (HORIZON, MAX_EFFORT, TARGET_SHARE, EFFORT, USE_LATEST)
OVERRIDES = (GAMMA1, GAMMA2, BETA1, START_POPULATION, START_SHARE)
MORE_OPTIONS = (*OVERRIDES, HELD_OUT, DRAWS, SEED)
