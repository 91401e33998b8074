"""The years that were observed, beside the model's."""

from core.figure import Points
from core.histories.presenting.figures import values_and_limits
from core.histories.presenting.summary import period
from core.notation.formats import COUNT, PERCENT, fixed
from core.presenting.estimates import EstimateColumns, few_records_footnotes, marked
from core.result import Cell, Heading, ResultTable, Shown
from core.sterilization.observed.followed import Followed
from core.sterilization.study import SterilizationStudy
from core.sterilization.wording import children, group

_MOTHERS = fixed(1)
_STYLE = 3


def followed_table(followed: Followed, study: SterilizationStudy) -> ResultTable:
    assert study.survey
    chain, cohort = study.forecast.chain, study.cohort
    share = EstimateColumns("share", "Observed share", PERCENT, "Reached the threshold in that year", prefix="")
    headings = (
        Heading("year", "Year", COUNT, "Year 1 is the first twelve months of the period"),
        *share.headings,
        Heading("model_share", "Model's share", PERCENT, "At constant rates"),
        Heading("observed", "Observed mothers", _MOTHERS, "The observed share of the group that is followed"),
        Heading("model", "Model's mothers", _MOTHERS, "The model's share of that group"),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            Shown(year, COUNT, "†" if end % 1 else ""),
            *share.cells(seen),
            marked(model, PERCENT, study.forecast_support),
            marked(cohort * seen.value, _MOTHERS, seen.support),
            marked(cohort * model, _MOTHERS, study.forecast_support),
        )
        for year, (end, seen, model) in enumerate(
            zip(followed.ends, followed.observed, followed.modelled.tolist(), strict=True), 1
        )
    )
    footnotes = [
        *few_records_footnotes([followed.observed[0].support, study.forecast_support], "women"),
        *(["† Part of a year."] if followed.ends[-1] % 1 else []),
        f"The last two columns are for {group(chain, cohort)}.",
        "The model's rates are constant, but the chance of a birth changes with the time since the last one. So the "
        "model can have the right total and the wrong years.",
    ]
    if chain.lower is not None:
        footnotes.append(
            f"A woman who fell to {children(chain.lower)} leaves the model's group, but is still observed."
        )
    caption = (
        f"Of the {COUNT(followed.women)} women who had {children(chain.start)} at the start of "
        f"{period(study.survey.histories.window)}, the share who first reached {chain.upper} in each of those years, "
        "beside the model's share."
    )
    return ResultTable("followed", "Observed years", caption, headings, rows, tuple(footnotes))


def followed_points(study: SterilizationStudy) -> Points | None:
    """For the years that are equally long in the period and in the programme, and a little to the right of each."""
    followed = study.survey and study.survey.followed
    if not followed or followed.observed[0].support.has_too_few_records:
        return None
    alike = zip(followed.ends, study.forecast.year_ends, followed.observed, strict=False)
    seen = [share.times(study.cohort) for ours, theirs, share in alike if abs(ours - theirs) < 1e-9]
    if not seen:
        return None
    years = [year + 0.2 for year in range(1, len(seen) + 1)]
    return Points(years, *values_and_limits(seen), label="Observed in the survey", style=_STYLE)
