"""The regression's method in words."""

from core.migration.data import EXPOSURE
from core.migration.presenting.regression.words import KINDS, subject
from core.migration.presenting.summary import errors, likelihood
from core.migration.regression.study import RegressionStudy
from core.notation.formats import listed


def regression_summary(study: RegressionStudy) -> str:
    """What was done, for the Method of a report."""
    ground, focus, designed = study.ground, study.focus, study.ground.cases.has_design
    exposures = ground.records.variables.get(EXPOSURE.setting, ())
    terms = listed([*(one.name for one in ground.covariates), *(f"an offset of log({one.name})" for one in exposures)])
    ranked = f" It was one of {len(study.fits)} regressions, ranked by AIC." if len(study.fits) > 1 else ""
    parts = listed([f"{KINDS[part].lower()}s of {subject(study, part)}" for part in focus.parts])
    text = (
        f"The number of {ground.nouns.counted} was regressed on {terms} in {focus.model.in_full}, by "
        f"{likelihood(designed)}, which gives {parts}.{ranked} Standard errors are from {errors(designed)}."
    )
    if designed:
        text += " Each interval and test has Satterthwaite's degrees of freedom, and allows for leverage."
    return text
