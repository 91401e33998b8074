"""The finding of a women's survey."""

from core.campaign.observed.use import MODERN_PREVALENCE, PREVALENCE, UNMET_NEED, SurveyUse
from core.campaign.presenting.observed.wording import women_of
from core.histories.presenting.few_records import WOMEN, few_records_caution, too_few
from core.histories.presenting.summary import grouping
from core.notation.formats import PERCENT
from core.presenting.estimates import with_limits
from core.presenting.groups import contrast


def survey_finding(survey: SurveyUse, subset: str) -> str:
    support, shares = survey.prevalence.support, survey.shares
    noun = ("married woman", "married women") if survey.of_married else WOMEN
    if support.has_too_few_records:
        return too_few(support, noun, subset)
    use = f"Among {women_of(survey, subset)}, {with_limits(survey.prevalence, PERCENT)} use contraception"
    if modern := shares.get(MODERN_PREVALENCE):
        use += f", and {PERCENT(modern.value)} use a modern method"
    sentences = [f"{use}."]
    if unmet := shares.get(UNMET_NEED):
        sentences.append(f"Another {PERCENT(unmet.value)} have an unmet need.")
    if groups := survey.groups:
        kinds = f"groups {grouping(survey.records)}"
        sentences.append(contrast("the use of any method", groups.names, groups.shares[PREVALENCE], PERCENT, kinds))
    return " ".join(filter(None, [*sentences, few_records_caution(support, noun)]))
