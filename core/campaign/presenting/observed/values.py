"""The named values of a women's survey. All are there, and those that its roles cannot give are blank."""

from collections.abc import Iterator

from core.campaign.observed.use import PREVALENCE, SurveyUse
from core.campaign.presenting.observed.wording import SHARES
from core.histories.presenting.few_records import marked_values
from core.notation.formats import COUNT, P_VALUE, PERCENT, YEAR, percent
from core.result import Value
from core.stats.estimates import Estimate


def survey_values(survey: SurveyUse) -> Iterator[Value]:
    for name, label in SHARES.items():
        yield from _share(name, label, survey.shares.get(name))
        test = survey.groups.shares[name].test if survey.groups and name in survey.shares else None
        yield Value(f"{name}_p", f"{label}, p for equal groups", test.p if test else None, P_VALUE, hidden=True)
    found = survey.discontinuation
    yield from _share("discontinuation", "Discontinue within 12 months", found.any_reason if found else None)
    yield from _share("switching", "Switch within 12 months", found.switching if found else None)
    yield Value("episodes", "Episodes of use", found.episodes if found else None, COUNT, hidden=True)
    yield Value("dropout", "Dropout that the survey offers", found.dropout if found else None, PERCENT, hidden=True)
    yield Value("ceiling", "Ceiling that the survey offers", survey.ceiling, PERCENT, hidden=True)
    yield Value("n_women", "Women whom the shares are of", len(survey.rows), COUNT)
    yield Value("survey_year", "Year of the survey", survey.year, YEAR)


def _share(name: str, label: str, found: Estimate | None) -> list[Value]:
    share, hidden = found or Estimate(), found is None
    values = [
        Value(name, label, share.value, PERCENT, headline=name == PREVALENCE, hidden=hidden),
        Value(f"{name}_se", f"{label}, standard error", share.se, percent(2), hidden=hidden),
        Value(f"{name}_low", f"{label}, 95% low", share.low, PERCENT, hidden=hidden),
        Value(f"{name}_high", f"{label}, 95% high", share.high, PERCENT, hidden=hidden),
    ]
    return marked_values(values, share.support)
