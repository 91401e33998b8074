"""The figures. Classes stand at 0, 1, 2, … on a named axis, since the last is open and a long tail has wide ones."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.figure import NEUTRAL, Axis, Band, Bars, Figure, Guide, Line, Points
from core.migration.counts import Array
from core.migration.models import MODELS, Model, Parameter
from core.migration.presenting.compared import kind, with_filters
from core.migration.profiles import DROP_95
from core.migration.study import ComparisonStudy, MigrationStudy
from core.stats.estimates import Estimate
from core.stats.support import TOO_FEW_RECORDS

_DEEPEST_DROP = 8
_MOST_CURVES = 10


def figures(study: MigrationStudy) -> tuple[Figure, ...]:
    main, further = [_fit(study), _rootogram(study)], [_cumulative(study), _residuals(study), _profile(study)]
    if (comparison := study.comparison) and (drawn := _drawn(comparison)):
        by_group = _observed_by_group(study, comparison)
        if len(drawn) <= _MOST_CURVES:
            by_group.append(_shares(study, comparison))
        main = by_group + main
        parameters = study.focus.model.parameters[:2]
        further += [_groups(study, comparison, parameter, index) for index, parameter in enumerate(parameters)]
    return *main, *(replace(figure, place="further") for figure in further)


def _fit(study: MigrationStudy) -> Figure:
    observed = _observed(study)
    boldest = " The best is the boldest." if study.fits[0] in study.ticked and len(study.ticked) > 1 else ""
    return Figure(
        "fit",
        "Fit",
        f"Observed {study.nouns.units} as bars, and the number that each model expects.{boldest}",
        _count_axis(study),
        Axis(
            f"{study.nouns.units.title}, effective" if study.sample.design else study.nouns.units.title,
            whole=True,
            from_zero=True,
            log_allowed=True,
        ),
        (
            Bars(range(len(observed)), observed, label="Observed", style=NEUTRAL),
            *(_curve(fit.model, study.classes.gather(fit.expected), fit is study.fits[0]) for fit in study.ticked),
        ),
    )


def _rootogram(study: MigrationStudy) -> Figure:
    model = study.focus.model
    figure = rootogram(
        study, model, _observed(study), study.classes.gather(study.focus.expected), study.focus is study.fits[0]
    )
    if not (drawn := study.bootstraps.get(model.name)):
        return figure
    # Level across each class, so that the foot of a bar is read against its own limits.
    edges = np.add.outer(np.arange(len(drawn.band)), [-0.5, 0.5]).ravel()
    low, high = np.repeat(drawn.band, 2, axis=0).T
    bars, *others = figure.series
    return replace(
        figure,
        caption=f"{figure.caption} A bar that ends outside the band is further off than chance explains.",
        series=(bars, Band(edges, low, high, label="95% bootstrap band", style=_style(model)), *others),
    )


def rootogram(study: MigrationStudy, model: Model, observed: Array, expected: Array, bold: bool) -> Figure:
    """From the households in each of the study's classes."""
    top = np.sqrt(expected)
    return Figure(
        "rootogram",
        "Rootogram",
        f"Observed {study.nouns.units} hang as bars from what {model.in_full} expects. Where it is right, a bar ends "
        "at zero.",
        _count_axis(study),
        Axis(f"√ effective {study.nouns.units}" if study.sample.design else f"√ {study.nouns.units}"),
        (
            Bars(range(len(top)), top, base=top - np.sqrt(observed), label="Observed", style=NEUTRAL),
            Guide(y=0, style=NEUTRAL),
            _curve(model, top, bold),
        ),
    )


def _cumulative(study: MigrationStudy) -> Figure:
    def share(households: Array) -> Array:
        return np.cumsum(households) / study.sample.size

    nouns, observed = study.nouns, share(_observed(study))
    return Figure(
        "cumulative",
        "Cumulative",
        f"The share of {nouns.units} with at most so many {nouns.counted}, observed and under each model.",
        _count_axis(study),
        Axis("Cumulative share", percent=True),
        (
            *(
                _curve(fit.model, share(study.classes.gather(fit.expected)), fit is study.fits[0], markers=False)
                for fit in study.ticked
            ),
            Points(range(len(observed)), observed, label="Observed", style=NEUTRAL),
        ),
    )


def _residuals(study: MigrationStudy) -> Figure:
    model, expected = study.focus.model, study.classes.gather(study.focus.expected)
    with np.errstate(all="ignore"):
        residuals = (_observed(study) - expected) / np.sqrt(expected)
    return Figure(
        "residuals",
        "Residuals",
        f"How far the observed {study.nouns.units} are from {model.in_full}: (observed − expected) / √expected. "
        "Beyond ±2 is a miss, unless very few are expected.",
        _count_axis(study),
        Axis("Pearson residual"),
        (
            Bars(range(len(residuals)), residuals, label=model.label, style=_style(model)),
            Guide(y=2, label="±2", style=NEUTRAL),
            Guide(y=-2, style=NEUTRAL),
        ),
    )


def _profile(study: MigrationStudy) -> Figure:
    curves = [
        Line(
            curve.thetas,
            np.where(curve.drops > -_DEEPEST_DROP, np.minimum(curve.drops, 0), np.nan),
            bold=curve.model is study.fits[0].model,
            label=curve.model.label,
            style=_style(curve.model),
        )
        for curve in study.profiles
    ]
    caption = (
        "How each model's log-likelihood falls as θ leaves its best value. Above the line is a 95% interval."
        if curves
        else "No plotted model has a finite θ. It belongs to Models I to III, the gamma model and the Poisson-Lindley."
    )
    series = (*curves, Guide(y=-DROP_95, label="95% limit", style=NEUTRAL))
    return Figure("profile", "Profile of θ", caption, Axis("θ"), Axis("Relative log-likelihood"), series)


def _observed_by_group(study: MigrationStudy, comparison: ComparisonStudy) -> list[Figure]:
    nouns, each, drawn = study.nouns, kind(comparison), _drawn(comparison)
    shares = f"The share of {nouns.units} with {nouns.at_least_one} in each {each}, with its 95% interval."
    means = f"The mean number of {nouns.counted} in each {each}, with its 95% interval."
    if comparison.is_censored:
        means += " An open class makes it a lower bound, with none."
    return [
        Figure(
            "group_shares",
            f"Share by {each}",
            _group_caption(shares, study, comparison),
            _group_axis(comparison),
            Axis(f"With {nouns.at_least_one}", percent=True, from_zero=True),
            (with_intervals([comparison.shares.intervals[at] for at in drawn]),),
        ),
        Figure(
            "group_means",
            f"Mean by {each}",
            _group_caption(means, study, comparison),
            _group_axis(comparison),
            Axis(f"Mean {nouns.counted}", from_zero=True),
            (with_intervals([comparison.means.intervals[at] for at in drawn]),),
        ),
    ]


def with_intervals(intervals: Sequence[Estimate], label: str = "", style: int = 0) -> Points:
    """At 0, 1, 2, … along a named axis."""
    values, low, high = np.array([(one.value, one.low, one.high) for one in intervals]).T
    return Points(range(len(values)), values, low, high, label=label, style=style)


def _shares(study: MigrationStudy, comparison: ComparisonStudy) -> Figure:
    classes, units, each = study.classes, study.nouns.units, kind(comparison)
    lines = []
    for style, sample in enumerate(comparison.samples[at] for at in _drawn(comparison)):
        shares = classes.gather(sample.observed(classes.starts[-1] + 1)) / sample.size
        if sample.is_censored and sample.open_from and sample.open_from < classes.starts[-1]:
            shares[bisect_right(classes.starts, sample.open_from) - 1 :] = np.nan  # its own open class hides these
        lines.append(Line(range(len(shares)), shares, markers=True, label=sample.name, style=style))
    return Figure(
        "shares",
        f"Classes by {each}",
        _group_caption(f"The share of each {each}'s {units} that is observed in each class.", study, comparison),
        _count_axis(study),
        Axis(f"Share of {units}", percent=True, from_zero=True, log_allowed=True),
        tuple(lines),
    )


def _groups(study: MigrationStudy, comparison: ComparisonStudy, parameter: Parameter, index: int) -> Figure:
    model, estimates = study.focus.model, [comparison.parameters[at][parameter.name] for at in _drawn(comparison)]
    caption = f"Each {kind(comparison)}'s estimate under {model.in_full}, with its 95% interval where it has one."
    return Figure(
        ("groups", "groups_second")[index],
        f"Fitted {parameter.symbol.lower()}",
        _group_caption(caption, study, comparison),
        _group_axis(comparison),
        Axis(parameter.label, percent=parameter.scale != "log", log_allowed=True),
        (with_intervals(estimates, model.label, _style(model)),),
    )


def _drawn(comparison: ComparisonStudy) -> list[int]:
    """The groups that have enough records."""
    return [at for at, support in enumerate(comparison.supports) if not support.has_too_few_records]


def _group_axis(comparison: ComparisonStudy) -> Axis:
    return Axis(kind(comparison).capitalize(), names=tuple(comparison.samples[at].name for at in _drawn(comparison)))


def _group_caption(text: str, study: MigrationStudy, comparison: ComparisonStudy) -> str:
    if len(_drawn(comparison)) < len(comparison.samples):
        text += f" Groups with fewer than {TOO_FEW_RECORDS} {study.nouns.units} are not drawn."
    return with_filters(text, study, comparison)


def _observed(study: MigrationStudy) -> Array:
    return study.classes.gather(study.sample.observed(study.classes.starts[-1] + 1))


def _count_axis(study: MigrationStudy) -> Axis:
    return Axis(f"Number of {study.nouns.counted}", whole=True, names=study.classes.labels)


def _curve(model: Model, heights: Array, bold: bool, markers: bool = True) -> Line:
    return Line(range(len(heights)), heights, markers, bold=bold, label=model.label, style=_style(model))


def _style(model: Model) -> int:
    return list(MODELS).index(model.name)
