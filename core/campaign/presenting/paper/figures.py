"""The figures: five that compare the strategies, and two that check the fit."""

import numpy as np

from core.campaign.model import Array
from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.wording import own_share_text
from core.figure import NEUTRAL, Axis, Band, Figure, Guide, Line, Points, Series

_STYLES = {"optimal": 0, "constant": 1, "none": 2, "published": 3, "target": 4}
_GROUPS = (("non_adopters", "Non-adopters", 5), ("adopters", "Adopters", 6))
_BACK_TEST_STYLE = 7
_BAND_REACH = 3  # times the highest line, beyond which a band would flatten the lines


def paper_figures(study: PaperStudy) -> tuple[Figure, ...]:
    return (
        _share(study),
        _effort(study),
        _people(study, "non_adopters", "Non-adopters", "People who do not use contraception"),
        _people(study, "adopters", "Adopters", "People who use contraception"),
        _people(study, "total", "Total", "Adopters and non-adopters together"),
        _fit(study),
        _residuals(study),
    )


def _years(study: PaperStudy) -> Axis:
    return Axis("Year", whole=study.period.length >= 3, calendar=True)


def _share(study: PaperStudy) -> Figure:
    target = Guide(y=study.target_share, label=f"Target, {own_share_text(study.target_share)}", style=NEUTRAL)
    return Figure(
        "share",
        "Share",
        _caption(study, "Adopters as a share of the total"),
        _years(study),
        Axis("Share of adopters", percent=True, from_zero=True),
        (*_history_and_projections(study, "share", headlines=("constant", "optimal")), target),
    )


def _effort(study: PaperStudy) -> Figure:
    return Figure(
        "effort",
        "Effort",
        "The yearly rate at which each campaign strategy wins over people who do not use contraception.",
        _years(study),
        Axis("Effort a year", percent=True, from_zero=True, log_allowed=True),
        tuple(_lines(study, "effort", headlines=("constant", "optimal"))),
    )


def _people(study: PaperStudy, quantity: str, title: str, subject: str) -> Figure:
    series = _history_and_projections(study, quantity, headlines=("optimal",))
    axis = Axis(f"{title} (people)", from_zero=True, log_allowed=True)
    caption = _caption(study, subject)
    if any(isinstance(one, Band) and np.isnan(one.high).any() for one in series):
        caption += " A band stops where it grows too tall to draw."
    return Figure(quantity, title, caption, _years(study), axis, series)


def _caption(study: PaperStudy, subject: str) -> str:
    caption = f"{subject}, as surveyed and then under each strategy in the paper's model."
    if not study.strategies["none"].bands:
        return caption
    if study.start_drawn:
        return f"{caption} Shading is the 95% band from error in the rates and the starting state."
    return f"{caption} Shading is the 95% band from error in the rates alone."


def _lines(study: PaperStudy, quantity: str, headlines: tuple[str, ...]) -> list[Line]:
    years = study.period.start + study.times
    return [
        Line(years, getattr(path, quantity), label=strategy.label, style=_STYLES[name], headline=name in headlines)
        for name, strategy in study.strategies.items()
        if (path := strategy.path) is not None
    ]


def _history_and_projections(study: PaperStudy, quantity: str, headlines: tuple[str, ...]) -> tuple[Series, ...]:
    observed = getattr(study.surveys, quantity)
    lines = _lines(study, quantity, headlines)
    drawn = np.concatenate([observed, *(line.y for line in lines)])
    reach = _BAND_REACH * float(drawn[np.isfinite(drawn)].max())
    bands = [
        Band(study.period.start + study.band_times, *_within(reach, strategy.bands[quantity]), style=_STYLES[name])
        for name, strategy in study.strategies.items()
        if strategy.bands
    ]
    return (*bands, Points(study.surveys.year, observed, label="Surveys", style=NEUTRAL), *lines)


def _within(reach: float, band: Array) -> tuple[Array, Array]:
    low, high = np.where(band[1] <= reach, band, np.nan)
    return low, high


def _fit(study: PaperStudy) -> Figure:
    year, test = study.surveys.year, study.back_test
    series: list[Series] = []
    for name, label, style in _GROUPS:
        series += [
            Points(year, getattr(study.surveys, name), label=label, style=style),
            Line(year, getattr(study.fit, name), label=f"{label}, fitted", style=style),
        ]
    if test is not None:
        series += [
            Line(test.observed.year, predicted, markers=True, label=label, style=_BACK_TEST_STYLE)
            for predicted, label in ((test.predicted.non_adopters, "Back-test"), (test.predicted.adopters, ""))
        ]
    caption = "Adopters and non-adopters as surveyed, with the fit of the paper's model."
    caption += " Non-adopters are fitted from one survey to the next."
    if test is not None:
        caption += " The back-test predicts the last surveys without seeing them."
    axis = Axis("People", from_zero=True, log_allowed=True)
    return Figure("fit", "Fit", caption, _years(study), axis, tuple(series), place="further")


@np.errstate(all="ignore")
def _residuals(study: PaperStudy) -> Figure:
    surveys = study.surveys
    series = [
        Line(surveys.year, 1 - getattr(study.fit, name) / getattr(surveys, name), True, label=label, style=style)
        for name, label, style in _GROUPS
    ]
    return Figure(
        "residuals",
        "Residuals",
        "How far each survey lies from the paper's model. A long run on one side of zero means a missed trend.",
        _years(study),
        Axis("Survey less fit, as a share of the survey", percent=True),
        (Guide(y=0, style=NEUTRAL), *series),
        place="further",
    )
