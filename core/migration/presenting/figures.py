"""The figures. Classes stand at 0, 1, 2, … on a named axis, since the last is open and a long tail has wide ones."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.figure import NEUTRAL, Axis, Band, Bars, Figure, Guide, Line, Points
from core.migration.counts import Array
from core.migration.models import MODELS, Model, Parameter
from core.migration.profiles import DROP_95
from core.migration.study import Comparison, MigrationStudy
from core.stats.estimates import Estimate

_DEEPEST_DROP = 8
_MOST_CURVES = 10


def figures(study: MigrationStudy) -> tuple[Figure, ...]:
    drawn = [_fit(study), _rootogram(study), _cumulative(study), _residuals(study), _profile(study)]
    if study.comparison:
        parameters = study.focus.model.parameters[:2]
        if len(study.comparison.samples) <= _MOST_CURVES:
            drawn.insert(0, _shares(study, study.comparison))
        drawn[:0] = _observed_by_group(study, study.comparison)
        drawn += [_groups(study, study.comparison, parameter, index) for index, parameter in enumerate(parameters)]
    return tuple(drawn)


def _fit(study: MigrationStudy) -> Figure:
    observed = _observed(study)
    boldest = " The best is the boldest." * (study.fits[0] in study.ticked and len(study.ticked) > 1)
    return Figure(
        "fit",
        "Fit",
        f"Observed {study.nouns.units} as bars, and the number that each model expects.{boldest}",
        _count_axis(study),
        Axis(
            study.nouns.units.title + ", effective" * bool(study.sample.design),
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
        Axis(f"√ {'effective ' * bool(study.sample.design)}{study.nouns.units}"),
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


def _observed_by_group(study: MigrationStudy, comparison: Comparison) -> list[Figure]:
    names, nouns = Axis("Group", names=tuple(sample.name for sample in comparison.samples)), study.nouns
    share, mean = f"share of {nouns.units} with {nouns.at_least_one}", f"mean number of {nouns.counted}"
    bound = " An open class makes it a lower bound, with none." * any(one.is_censored for one in comparison.samples)
    return [
        Figure(
            "group_shares",
            "Share by group",
            f"The {share} in each group, with its 95% interval.",
            names,
            Axis(f"With {nouns.at_least_one}", percent=True, from_zero=True),
            (with_intervals(comparison.shares.intervals),),
        ),
        Figure(
            "group_means",
            "Mean by group",
            f"The {mean} in each group, with its 95% interval.{bound}",
            names,
            Axis(f"Mean {nouns.counted}", from_zero=True),
            (with_intervals(comparison.means.intervals),),
        ),
    ]


def with_intervals(intervals: Sequence[Estimate], label: str = "", style: int = 0) -> Points:
    """At 0, 1, 2, … along a named axis."""
    estimates, _, low, high = np.array(intervals).T
    return Points(range(len(estimates)), estimates, low, high, label=label, style=style)


def _shares(study: MigrationStudy, comparison: Comparison) -> Figure:
    classes, units = study.classes, study.nouns.units
    lines = []
    for style, sample in enumerate(comparison.samples):
        shares = classes.gather(sample.observed(classes.starts[-1] + 1)) / sample.size
        if sample.is_censored and sample.open_from and sample.open_from < classes.starts[-1]:
            shares[bisect_right(classes.starts, sample.open_from) - 1 :] = np.nan  # its own open class hides these
        lines.append(Line(range(len(shares)), shares, markers=True, label=sample.name, style=style))
    return Figure(
        "shares",
        "Classes by group",
        f"The share of each group's {units} that is observed in each class.",
        _count_axis(study),
        Axis(f"Share of {units}", percent=True, from_zero=True, log_allowed=True),
        tuple(lines),
    )


def _groups(study: MigrationStudy, comparison: Comparison, parameter: Parameter, index: int) -> Figure:
    model = study.focus.model
    return Figure(
        ("groups", "groups_second")[index],
        f"Fitted {parameter.symbol.lower()}",
        f"Each group's estimate under {model.in_full}, with its 95% interval where it has one.",
        Axis("Group", names=tuple(sample.name for sample in comparison.samples)),
        Axis(parameter.label, percent=parameter.scale != "log", log_allowed=True),
        (with_intervals([own[parameter.name] for own in comparison.parameters], model.label, _style(model)),),
    )


def _observed(study: MigrationStudy) -> Array:
    return study.classes.gather(study.sample.observed(study.classes.starts[-1] + 1))


def _count_axis(study: MigrationStudy) -> Axis:
    return Axis(f"Number of {study.nouns.counted}", whole=True, names=study.classes.labels)


def _curve(model: Model, heights: Array, bold: bool, markers: bool = True) -> Line:
    return Line(range(len(heights)), heights, markers, bold=bold, label=model.label, style=_style(model))


def _style(model: Model) -> int:
    return list(MODELS).index(model.name)
