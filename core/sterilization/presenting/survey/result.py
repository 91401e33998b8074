"""The Result for a women's survey: the service area leads, and the paper's closed group follows."""

from dataclasses import replace

from core.histories import checks
from core.result import Result
from core.sterilization.observed.service import Service
from core.sterilization.observed.study import SterilizationStudy
from core.sterilization.options import AREA_WOMEN, PUBLISHED_BETA, UPTAKE
from core.sterilization.presenting.survey import tables
from core.sterilization.presenting.survey.figures import figures
from core.sterilization.presenting.survey.finding import finding, notes, summary


def with_survey(closed_group: Result, study: SterilizationStudy, service: Service) -> Result:
    has_area = not study.histories.mothers_only
    area = [tables.area(study, service), *([tables.by_group(study, service)] if study.groups else [])]
    return replace(
        closed_group,
        finding=finding(study, service) or closed_group.finding,
        values=(*tables.values(study, service), *closed_group.values),
        tables=(*area * has_area, tables.rates(study), *closed_group.tables, checks.table(study.histories.checks)),
        figures=(*figures(study, service), *closed_group.figures),
        notes=(*notes(study, service), *closed_group.notes),
        summary=f"{summary(study)} {closed_group.summary}",
        hidden_options=(PUBLISHED_BETA.name, *(() if has_area else (AREA_WOMEN.name, UPTAKE.name))),
    )
