"""Headings and cells that several tables share."""

from core.migration.models import Model
from core.migration.study import MigrationStudy
from core.notation.formats import COUNT, FREEDOM, GENERAL, Format, fixed
from core.presenting.estimates import EstimateColumns
from core.result import Heading, Shown
from core.stats.chi_square import ChiSquare

MARKS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
TOO_FAR = "the maximum is too far out to compute, as when an open class holds most of the sample"

MODEL = (Heading("model", "Model", hidden=True), Heading("label", "Model"))
DF = Heading("df", "df", FREEDOM, "Degrees of freedom")
ESTIMATE = EstimateColumns("estimate", "Estimate", prefix="")
MOMENTS = {
    "mean": ("Mean", "The mean count"),
    "variance": ("Variance", "The observed variance has divisor n"),
    "cv": ("CV", "Coefficient of variation: the standard deviation over the mean"),
    "skewness": ("Skewness", "√β₁, which is 0 for a symmetric law"),
    "kurtosis": ("Kurtosis", "β₂, which is 3 for a normal law"),
}


def decimals_for(study: MigrationStudy) -> Format:
    """For figures that grow with the number of households."""
    return fixed(2 if study.sample.size < 1e5 else 1 if study.sample.size < 1e7 else 0)


def statistic(value: float) -> Shown:
    return Shown(value, fixed(2) if value < 1e4 else COUNT if value < 1e15 else GENERAL)


def misfit(test: ChiSquare) -> Shown | None:
    """Blank if there are too few cells to test, since χ² is then 0 whatever the data."""
    return None if test.p is None else statistic(test.statistic)


def named(model: Model) -> tuple[str, str]:
    return model.name, model.label


def interval_kind(study: MigrationStudy) -> str:
    if study.draws:
        return f"95% intervals from {study.draws:,} bootstrap draws"
    return "95% intervals for the survey's design" if study.sample.design else "95% intervals"
