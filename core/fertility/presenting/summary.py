"""The method in words, for a report."""

from core.fertility.couples import Couples
from core.fertility.observed.preceding import RECENT_MONTHS
from core.fertility.observed.spacing import LOOK_BACK
from core.fertility.observed.study import ObservedStudy
from core.fertility.presenting import tallied
from core.fertility.presenting.observed.formats import LAST_BIRTH_ONLY
from core.histories.presenting.summary import method, period


def summary(couples: Couples) -> str:
    """What was done to this data, for a report."""
    if couples.observed:
        return _of_survey(couples.observed)
    if couples.tallied:
        return tallied.SUMMARY
    ceiling = (
        "Births per woman were taken as one first birth, and the rest of the reproductive span divided by that "
        "interval, as if nobody stopped."
    )
    if couples.sample is None:
        return f"No data were used: the mean birth interval came from a model of a husband's yearly visit. {ceiling}"
    error = "by linearisation" if couples.sample.closed else "that treats the intervals as independent"
    return (
        f"The mean closed birth interval was estimated, with an error {error}. {ceiling} The model of yearly visits "
        "was fitted to the intervals by maximum likelihood."
    )


def _of_survey(study: ObservedStudy) -> str:
    spacing = f"Spacing was estimated by Kaplan-Meier, over closed and open intervals begun in {period(LOOK_BACK)}."
    spacing += f" The median interval is over the closed ones that ended in {period(RECENT_MONTHS)}."
    if study.histories.last_birth_only:
        spacing = LAST_BIRTH_ONLY
    if study.histories.mothers_only:
        return spacing
    tests = "Wald's test compared the total rates within each block of a background variable. " if study.blocks else ""
    return (
        f"Each rate is weighted births over weighted woman-years in {period(study.histories.window)}, without the "
        "month of interview, and the total fertility rate is five times the sum of those at ages 15–49. "
        f"{method(study.histories, by_jackknife=study.by_jackknife)} {tests}{spacing}"
    )
