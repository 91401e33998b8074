"""The figures of a women's survey."""

from collections.abc import Iterator, Mapping

from core.campaign.observed.use import PREVALENCE, SurveyUse
from core.campaign.presenting.observed.wording import SHARES, women_of
from core.figure import Axis, Figure
from core.histories.presenting.figures import by_group
from core.histories.presenting.summary import grouping
from core.stats.estimates import Estimate


def survey_figures(survey: SurveyUse) -> Iterator[Figure]:
    women = women_of(survey)
    if groups := survey.groups:
        shares = dict(zip(groups.names, groups.shares[PREVALENCE].intervals("logit"), strict=True))
        caption = f"The share of {women} who use any method, {grouping(survey.records)}"
        yield from _dots("use_by_group", "Groups", caption, "Share using contraception", shares)
    if len(survey.shares) > 1:
        shares = {SHARES[name]: share for name, share in survey.shares.items()}
        yield from _dots(
            "use", "Use", f"Contraceptive use and need among {women}", "Share of women, or of demand", shares
        )
    if survey.mix:
        caption = f"The methods of the {women} who use one"
        yield from _dots("method_mix", "Method mix", caption, "Share of users", survey.mix.shares)


def _dots(name: str, title: str, subject: str, axis: str, shares: Mapping[str, Estimate]) -> Iterator[Figure]:
    drawn = {
        label: share for label, share in shares.items() if share.value >= 0 and not share.support.has_too_few_records
    }
    caption = f"{subject}, with 95% intervals."
    if len(drawn) < len(shares):
        caption += " Shares of too few women are not drawn."
    if drawn:
        yield by_group(name, title, caption, Axis(axis, percent=True, from_zero=True), drawn)
