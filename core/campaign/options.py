"""The options of the Campaign analysis: those of both models, the forecast's, and the paper's."""

from dataclasses import replace
from functools import partial

from core.campaign.period import FIRST_CALENDAR_YEAR
from core.notation.numbers import Range
from core.options import ChoiceOption, FlagOption, NumberOption, TextOption, seed_option

_SHARE = Range(least=0, most=1, share=True)
_GROWTH = Range(least=-5, most=5, share=True)
_YEAR = Range(least=FIRST_CALENDAR_YEAR, most=4000)
_MONEY = Range(least=1e-6, most=1e15)

MODEL = ChoiceOption(
    "model",
    "Model",
    "The forecast is tested on real surveys, and costs a campaign. The paper's model shows what the equations of "
    "Ekhosuehi and Chete imply, and does not forecast well.",
    {"forecast": "Forecast and plans", "paper": "The paper's model"},
    of_data=True,
)
FORECAST_MODEL, PAPERS_MODEL = ((MODEL.name, choice) for choice in MODEL.choices)

HORIZON = NumberOption(
    "horizon",
    "Years ahead",
    "How many years to look ahead from the latest survey. The campaign ends then.",
    Range(least=0.01, most=1000),
    default=10,
    unit="years",
)
END_YEAR = NumberOption(
    "end_year",
    "End year",
    "The campaign ends when this year begins, so 2027 to 2032 is five years. It replaces the years ahead.",
    _YEAR,
    blank="not given",
    of_data=True,
)
TARGET_SHARE = NumberOption(
    "target_share",
    "Target share using",
    "The share using contraception that is wanted at the end. Popdesk finds the least constant effort that reaches it.",
    Range(least=0, above_least=True, most=1, below_most=True, share=True),
    default=0.4,
    as_percent=True,
)
MAX_EFFORT = NumberOption(
    "max_effort",
    "Greatest effort",
    "The most that the campaign can do. Effort is the yearly rate at which those still to be won take up "
    "contraception: 5% wins about 5 in every 100 of them each year.",
    _SHARE,
    default=1,
    unit="a year",
    as_percent=True,
)
START_POPULATION = NumberOption(
    "start_population",
    "Starting population",
    "The population at the time of the latest survey, in place of the table's. The estimates do not change.",
    Range(least=0, above_least=True, most=1e11),
    blank="latest survey",
    of_data=True,
)

_for_forecast = partial(NumberOption, only_with=FORECAST_MODEL)

START_YEAR = _for_forecast(
    "start_year",
    "Start year",
    "When the campaign begins to spend. It replaces the delay. With neither, it begins at the latest survey.",
    _YEAR,
    blank="not given",
    of_data=True,
)
BUDGET = _for_forecast(
    "budget",
    "Budget for all the years",
    "What the whole campaign may spend, in the same money as the cost of winning a user. You may write 100 million "
    "or 2 crore.",
    Range(least=0, most=1e15),
    blank="no budget",
    of_data=True,
)
UNIT_COST = _for_forecast(
    "unit_cost",
    "Cost of winning a user",
    "What a small campaign spends for each new user, in your own money.",
    _MONEY,
    default=1,
    of_data=True,
)
CEILING = _for_forecast(
    "ceiling",
    "Most who would ever use",
    "The share beyond which no campaign can raise use, since the rest want a child or have no need.",
    replace(_SHARE, above_least=True),
    default=0.85,
    as_percent=True,
    of_data=True,
)
DROPOUT = _for_forecast(
    "dropout",
    "New users who stop",
    "The yearly rate at which those whom the campaign has won stop using.",
    _SHARE,
    default=0.2,
    unit="a year",
    as_percent=True,
    of_data=True,
)
DROPOUT_SOURCE = TextOption(
    "dropout_source",
    "Dropout was measured",
    "A dropout rate and the survey that measured it. While the plan has that rate, it says where it is from.",
    "20.6%: DHS 2015",
    of_data=True,
    only_with=FORECAST_MODEL,
)
WORD_OF_MOUTH = _for_forecast(
    "word_of_mouth",
    "Word of mouth",
    "How many others each new user would win in a year, free of cost, if everyone she met were still to be won.",
    Range(least=0, most=2, share=True),
    default=0,
    unit="a year",
)
DELAY = _for_forecast(
    "delay",
    "Delay before the start",
    "The time from the latest survey until the campaign begins.",
    Range(least=0, most=1000),
    default=0,
    unit="years",
)
DOUBLING_EFFORT = _for_forecast(
    "doubling_effort",
    "Effort that doubles cost",
    "A harder push reaches people who are dearer to win. At this effort each new user costs twice as much.",
    Range(least=0.001, most=1000, share=True),
    default=0.1,
    unit="a year",
    as_percent=True,
)
GROWTH = _for_forecast(
    "growth",
    "Population growth",
    "Leave it blank for the rate over about the last five years of the table.",
    Range(least=-0.5, most=0.5, share=True),
    unit="a year",
    blank="as surveyed",
    as_percent=True,
    of_data=True,
)
BASELINE = ChoiceOption(
    "baseline",
    "With no campaign",
    "What use does if there is no new campaign. Plans add to this.",
    {"forecast": "Use follows the forecast", "flat": "Use stays as it is"},
    only_with=FORECAST_MODEL,
    of_data=True,
)

_for_paper = partial(NumberOption, only_with=PAPERS_MODEL)

EFFORT = _for_paper(
    "effort",
    "Constant effort, θ",
    "An effort of your own to hold throughout. Leave it blank to use the one that reaches the target.",
    _SHARE,
    unit="a year",
    blank="for the target",
    as_percent=True,
)
USE_LATEST = FlagOption(
    "use_latest",
    "Fit adopters' growth to the latest survey too",
    "The paper leaves the latest survey out when it estimates β₁. Turn this off to do the same.",
    default=True,
    only_with=PAPERS_MODEL,
)
GAMMA1 = _for_paper(
    "gamma1",
    "Non-adopters' growth, γ₁",
    "Replaces the estimate of how fast non-adopters grow while they are few. γ₂ is not refitted.",
    _GROWTH,
    unit="a year",
    blank="estimated",
    of_data=True,
)
GAMMA2 = _for_paper(
    "gamma2",
    "Crowding, γ₂",
    "Replaces the estimate of how much each non-adopter slows that growth, such as 5e-8. γ₁ is not refitted.",
    Range(least=0, most=1000),
    blank="estimated",
    of_data=True,
)
BETA1 = _for_paper(
    "beta1",
    "Adopters' growth, β₁",
    "Replaces the estimate of how fast adopters grow with no campaign.",
    _GROWTH,
    unit="a year",
    blank="estimated",
    of_data=True,
)
START_SHARE = _for_paper(
    "start_share",
    "Starting share of adopters",
    "Replaces the latest survey's share as the start of the projections. The estimates do not change.",
    replace(_SHARE, below_most=True),
    blank="latest survey",
    as_percent=True,
    of_data=True,
)
HELD_OUT = _for_paper(
    "held_out",
    "Surveys in the back-test",
    "How many of the latest surveys the back-test hides and then predicts. 0 turns it off.",
    Range(least=0, most=1000, whole=True),
    blank="a quarter",
    of_data=True,
)
DRAWS = _for_paper(
    "draws",
    "Draws for the bands",
    "How many sets of rates are drawn for the 95% bands: at least 100, or 0 for no bands.",
    Range(least=0, most=20_000, whole=True),
    default=500,
)
SEED = replace(seed_option("bands"), only_with=PAPERS_MODEL)

ASSUMPTIONS = (CEILING, DROPOUT, WORD_OF_MOUTH, DELAY, UNIT_COST, DOUBLING_EFFORT)
OVERRIDES = (GAMMA1, GAMMA2, BETA1, START_POPULATION, START_SHARE)

OPTIONS = (MODEL, START_YEAR, END_YEAR, HORIZON, TARGET_SHARE, BUDGET, UNIT_COST, MAX_EFFORT, EFFORT, USE_LATEST)
MORE_OPTIONS = (
    CEILING,
    DROPOUT,
    DROPOUT_SOURCE,
    WORD_OF_MOUTH,
    DELAY,
    DOUBLING_EFFORT,
    BASELINE,
    GROWTH,
    *OVERRIDES,
    HELD_OUT,
    DRAWS,
    SEED,
)

_USUAL_PLAN_YEARS = 5


def next_years(this_year: int) -> dict[str, str]:
    """A plan that starts next year, so that no money is spent in the past."""
    return {START_YEAR.name: str(this_year + 1), END_YEAR.name: str(this_year + 1 + _USUAL_PLAN_YEARS)}
