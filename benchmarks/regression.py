"""Time Migration on household surveys, beside R's pscl. Times are processor time.

    python -m benchmarks.regression [FILE]

FILE is the Punjab 2014 survey, with the columns of PUNJAB. Without it, a simulated survey of the same size is used.
The exit status is 1 if a target is missed. Without R, it says what it left out.
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import Measurement, least_time, report
from benchmarks.peers import in_r
from core.migration.analysis import ANALYSIS
from core.migration.data import DATA
from core.migration.models import MODELS
from core.migration.regression.covariates import read_cases
from core.migration.regression.fitting import Fitter
from core.migration.simulated import ROLES, household_survey
from core.reading.opening import open_table
from core.roles.deriving import dataset_from, derive
from core.survey.survey import Survey
from core.survey.variable import Variable

PUNJAB = {"covariates": "rural,head_female,wealth,log(size),owns_land", "categories": "wealth"}
SIMULATED = {"covariates": ROLES["covariates"], "categories": "residence,head,land"}
DESIGN = {role: ROLES[role] for role in ("layout", "column", "weight", "cluster", "stratum")}


def main(file: str = "") -> int:
    survey, roles = (open_table(Path(file), {}).load(None), PUNJAB) if file else (household_survey(1, 1530), SIMULATED)
    sections = {
        f"{survey.size:,} households": lambda: regressions(survey, roles),
        "The same, with a covariate that makes every row distinct": lambda: regressions(*made_distinct(survey, roles)),
        "700,000 simulated households": large,
    }
    return report(sections)


def regressions(survey: Survey, roles: dict[str, str]) -> list[Measurement]:
    plain = derive(dataset_from(survey, DATA, {"layout": "records", "column": "migrants", **roles}), DATA).records

    def one() -> tuple[float, object]:
        fitted = Fitter(read_cases(plain)[0]).fit(MODELS["zi_negbin"])
        return fitted.loglik, fitted.estimates

    designed, ours = dataset_from(survey, DATA, DESIGN | roles), least_time(one, rounds=3)
    figures = [
        Measurement("a zero-inflated negative binomial, with its errors, s", ours),
        Measurement(
            "the whole tab: all nine, with the design, s", least_time(lambda: ANALYSIS(designed), rounds=3), most=2
        ),
    ]
    if theirs := in_pscl(survey, roles):
        figures += [
            Measurement("pscl's zeroinfl, s", theirs[0]),
            Measurement("    times Popdesk's", theirs[0] / ours, least=10),
            Measurement("    its log-likelihood, above Popdesk's", max(theirs[1] - one()[0], 0), most=0.005),
        ]
    return figures


def large() -> list[Measurement]:
    def whole_tab(survey: Survey) -> float:
        survey, roles = made_distinct(survey, SIMULATED)
        dataset = dataset_from(survey, DATA, DESIGN | roles)
        return least_time(lambda: ANALYSIS(dataset), rounds=1)

    survey = household_survey(1, 28_000)
    ANALYSIS(dataset_from(survey, DATA, DESIGN))

    def regroup(name: str) -> object:
        return ANALYSIS(dataset_from(survey, DATA, DESIGN | {"group": name})).table("group_means")

    slowest = max(least_time(partial(regroup, name), rounds=1) for name in ("region", "land", "size"))
    tenth, whole = whole_tab(household_survey(1, 2_800)), whole_tab(survey)
    return [
        Measurement("a change of group, the slowest of three, s", slowest, most=0.5),
        Measurement("all nine regressions, every row distinct, s", whole),
        Measurement("    the time for a row, against 70,000 rows", whole / tenth / 10, most=1.5),
    ]


def made_distinct(survey: Survey, roles: dict[str, str]) -> tuple[Survey, dict[str, str]]:
    noise = Variable.of_numbers("noise", np.random.default_rng(1).normal(size=survey.size))
    return replace(survey, variables=(*survey.variables, noise)), roles | {"covariates": roles["covariates"] + ",noise"}


def in_pscl(survey: Survey, roles: dict[str, str]) -> list[float]:
    """The seconds that the fit took, and its log-likelihood."""
    terms = (
        f"factor({name})" if name in roles["categories"].split(",") else name for name in roles["covariates"].split(",")
    )
    return in_r("pscl", Path(__file__).with_suffix(".R"), survey, "migrants ~ " + " + ".join(terms))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
