"""What a women's survey can give to a series, and to the plan."""

from collections.abc import Iterator

from core.campaign.data import SERIES_WITH_ERRORS, survey_row
from core.campaign.forecast.study import ForecastStudy
from core.campaign.options import CEILING, DROPOUT, DROPOUT_SOURCE
from core.campaign.presenting.observed.wording import women_of
from core.campaign.study import CampaignStudy
from core.notation.formats import PERCENT
from core.offers import Offer, OptionsOffer, RowOffer


def offers(study: CampaignStudy) -> Iterator[Offer]:
    """One that has been taken is not made again."""
    survey, options = study.survey, study.timing.options
    if not (survey and survey.starts_forecast):
        return
    help = "Add this survey's share and its standard error to a table of surveys, to forecast from them all"
    source = f"{study.name}, {women_of(survey, study.subset)}"
    measured = {}
    if isinstance(study.shown, ForecastStudy) and study.shown.planning.dropout_source:
        measured = {DROPOUT.name: PERCENT(options[DROPOUT.name]), DROPOUT_SOURCE.name: options[DROPOUT_SOURCE.name]}
    yield RowOffer("Add to a series", help, SERIES_WITH_ERRORS.name, survey_row(survey), source, measured)

    found = survey.discontinuation
    if found and not found.stopping.support.has_few_records and 0 <= found.dropout <= DROPOUT.range.most:
        text = PERCENT(found.dropout)
        source = f"{text}: {study.name}" + (f", where {study.subset}" if study.subset else "")
        if (DROPOUT.parse(text), source) != (options[DROPOUT.name], options[DROPOUT_SOURCE.name]):
            help = "Plan with the yearly rate at which users in this survey stopped, and took no other method"
            yield OptionsOffer(f"Use its dropout, {text}", help, {DROPOUT.name: text, DROPOUT_SOURCE.name: source})
    if 0.001 <= survey.ceiling <= 1 and CEILING.parse(text := PERCENT(survey.ceiling)) != options[CEILING.name]:
        help = "Plan as if only those who use a method, or have an unmet need, could ever use one. This is cautious"
        yield OptionsOffer(f"Use its ceiling, {text}", help, {CEILING.name: text})
