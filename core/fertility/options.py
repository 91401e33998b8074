"""The options of the analysis."""

from collections.abc import Mapping
from typing import Any

from core.fertility.model import Parameters
from core.notation.numbers import Range
from core.options import ChoiceOption, NumberOption

_PAPER = Parameters()
_AGE = Range(least=5, most=70)
_CHANCE = Range(least=0.0001, most=1, share=True)
_REPLACED = "Birth intervals in the table replace it."
_FORMULA_ONLY = "The rates observed in a women's survey are always for ages 15–49."

AGE_START = NumberOption(
    "age_start",
    "Formula's start age",
    f"The age at which a woman is first able to conceive in her marriage. {_FORMULA_ONLY}",
    _AGE,
    _PAPER.age_start,
    "years",
)
AGE_END = NumberOption(
    "age_end",
    "Formula's end age",
    f"The age at which childbearing ends. {_FORMULA_ONLY}",
    _AGE,
    _PAPER.age_end,
    "years",
)
STAY_MONTHS = NumberOption(
    "stay_months",
    "Length of the yearly visit, t",
    "How long the husband stays each year. For a longer visit, raise the chance of conceiving in it too.",
    Range(least=0, above_least=True, most=12),
    _PAPER.stay_months,
    "months",
)
CONCEPTION = NumberOption(
    "conception",
    "Conceives during a visit, p*",
    f"The chance that a wife who is able to conceive does so during one visit. {_REPLACED}",
    _CHANCE,
    _PAPER.conception,
)
EXPOSED = NumberOption(
    "exposed",
    "Fertile again by next visit, S",
    f"The share of wives who can conceive again by the husband's first visit after a birth. {_REPLACED}",
    Range(least=0, most=1, share=True),
    _PAPER.exposed,
)
LOSS = NumberOption(
    "loss",
    "Pregnancies lost, a",
    f"The share of conceptions that end with no live birth. {_REPLACED}",
    Range(least=0, most=1, below_most=True, share=True),
    _PAPER.loss,
)
FECUNDABILITY = NumberOption(
    "fecundability",
    "Conceives in a month, p",
    "Fecundability: the chance of conceiving in a month together. It sets the first birth, and the resident rate.",
    _CHANCE,
    _PAPER.fecundability,
)
POSTPARTUM_MONTHS = NumberOption(
    "postpartum_months",
    "Not fertile after a birth for",
    "Amenorrhoea: the months after a birth in which a woman cannot conceive. It counts for couples together.",
    Range(least=0, most=60),
    _PAPER.postpartum_months,
    "months",
)

PARAMETERS = (AGE_START, AGE_END, STAY_MONTHS, CONCEPTION, EXPOSED, LOSS, FECUNDABILITY, POSTPARTUM_MONTHS)
REPLACED_BY_DATA = (CONCEPTION, EXPOSED, LOSS)

PLOT_AGAINST = ChoiceOption(
    "plot_against",
    "Plot the rates against",
    "The parameter along the foot of the Rates plot. With data, the mean interval stands in for p*, S and a.",
    {
        CONCEPTION.name: "Conceiving, p*",
        EXPOSED.name: "Fertile again, S",
        LOSS.name: "Pregnancies lost, a",
        AGE_START.name: "Start age",
        AGE_END.name: "End age",
        STAY_MONTHS.name: "Length of visit, t",
        FECUNDABILITY.name: "Fecundability, p",
        POSTPARTUM_MONTHS.name: "Amenorrhoea",
    },
)
SENSITIVITY_OF = ChoiceOption(
    "sensitivity_of",
    "Sensitivity of",
    "The rate whose response to each parameter is charted.",
    {"calendar": "Calendar rate", "published": "Paper's rate", "resident": "Resident rate"},
)


def entered_parameters(options: Mapping[str, Any]) -> Parameters:
    given = Parameters(**{option.name: options[option.name] for option in PARAMETERS})
    if given.age_end <= given.age_start:
        raise AGE_END.error(f"It must be above the age at the start, {given.age_start:g}. Enter a later age.")
    if given.span < 0:
        raise AGE_END.error(
            f"The span has no time for a first birth, which takes {given.first_birth_wait:.2f} years on "
            "average. Enter a later age, or raise the chance of conceiving in a month."
        )
    return given
