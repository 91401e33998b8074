"""A picture of why visits space births out."""

import math
from collections.abc import Sequence

from core.fertility.model import PREGNANCY_MONTHS, Parameters
from core.figure import NEUTRAL, Axis, Figure, Points, Spans

_ROWS = ("Resident's wife", "Migrant's wife", "Migrant at home")
_RESIDENT, _WIFE, _VISITS = range(3)
_PREGNANCY = PREGNANCY_MONTHS / 12
_MOST_YEARS = 15


def timeline(given: Parameters) -> Figure:
    gap = max(round(given.interval), 1)  # she conceives only at a visit, so whole years apart
    years = min(max(2 * gap + 2, 6), _MOST_YEARS)
    stay = given.stay_months / 12
    pregnancies, amenorrhoeas = [], []
    for row, spacing in ((_WIFE, gap), (_RESIDENT, given.resident_interval)):
        for cycle in range(math.ceil(years / spacing)):
            conceived = stay / 2 + cycle * spacing
            birth = conceived + _PREGNANCY
            pregnancies.append((row, conceived, birth))
            amenorrhoeas.append((row, birth, min(birth + given.postpartum_months / 12, conceived + spacing)))
    rows, times = zip(*((row, birth) for row, _, birth in pregnancies if birth <= years), strict=True)
    return Figure(
        "timeline",
        "Timeline",
        "The births of a typical couple who live together, and of one whose husband visits yearly. The migrant's wife "
        "conceives only at a visit, here at the one nearest to the mean interval.",
        Axis("Years", whole=True, from_zero=True),
        Axis("", names=_ROWS),
        (
            _spans([(_VISITS, year, year + stay) for year in range(years)], years, "Visit", 0),
            _spans(pregnancies, years, "Pregnancy", 1),
            _spans(amenorrhoeas, years, "Amenorrhoea", 2),
            Points(times, rows, label="Birth", style=NEUTRAL),
        ),
    )


def _spans(spells: Sequence[tuple[int, float, float]], years: int, label: str, style: int) -> Spans:
    rows, starts, ends = zip(*(spell for spell in spells if spell[1] < years), strict=True)
    return Spans(rows, starts, [min(end, years) for end in ends], label=label, style=style)
