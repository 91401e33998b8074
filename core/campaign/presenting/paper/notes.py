"""The notes that say how far to trust the paper's model."""

import math
from collections.abc import Iterator

import numpy as np

from core.campaign.control import effort_for_share
from core.campaign.estimation import changed_beta1
from core.campaign.options import OVERRIDES
from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.published import is_papers
from core.campaign.presenting.wording import about, by_the_end, own_share_text, rate_text, year_name
from core.notation.formats import GENERAL, listed, p_phrase, percent, significant
from core.result import Note

_SYMBOLS = {"gamma1": "γ₁", "gamma2": "γ₂", "beta1": "β₁"}
_POOR_BACK_TEST = 0.2  # the error in either group that earns a note
_FAR_BEYOND = 2  # times the largest total surveyed


def paper_notes(study: PaperStudy) -> tuple[Note, ...]:
    """The most pressing first, since only a few are in view."""
    if study.overflows:
        text = "Some numbers are too large to compute and are left blank. Shorten the campaign, or check the rates."
        projections = [Note("warning", "overflow", text)]
    else:
        projections = [*_target(study), *_outrun(study), *_raised_total(study)]
    return (*_trend(study), *projections, *_estimates(study), *_back_test(study), *_growth(study), *_settings(study))


def _target(study: PaperStudy) -> Iterator[Note]:
    target = own_share_text(study.target_share)
    if study.effort_for_target == 0:
        text = f"The target of {target} is met with no campaign, so its effort is 0. Raise the target to plan for more."
        yield Note("info", "target_met", text)
    elif study.effort_for_target is None:
        needed = effort_for_share(study.rates, study.start, study.period.length, study.target_share)
        advice = (
            "Even 100% a year falls short: lower the target or allow more time."
            if needed is None
            else f"It needs {rate_text(needed)} a year: raise the greatest effort, or allow more time."
        )
        yield Note("warning", "target_unreachable", f"The target of {target} is out of reach. {advice}")


def _trend(study: PaperStudy) -> Iterator[Note]:
    changed = None if "beta1" in study.overrides else changed_beta1(study.surveys)
    if changed is not None and not math.isclose(changed[1], study.rates.beta1, rel_tol=0.25):
        since, recent = changed
        yield Note(
            "warning",
            "trend_changed",
            f"Adopters do not grow at one rate: {rate_text(recent)} a year since {year_name(study.period, since)}, "
            f"but the projections use {rate_text(study.rates.beta1)}. To follow the recent trend, enter "
            f"{significant(2)(recent)} for β₁ under More options.",
        )


def _outrun(study: PaperStudy) -> Iterator[Note]:
    """Names only the mildest strategy that outruns the data."""
    for name, subject in (("none", "even with no campaign"), ("optimal", "under the optimal campaign")):
        if excess := _excess(study, name):
            total = about(study.strategies[name].final("total"))
            text = f"The total outruns the data {subject}: {total} {by_the_end(study.period)}, {excess}."
            yield Note("warning", "outruns_data", text)
            return


@np.errstate(all="ignore")
def _excess(study: PaperStudy, strategy: str) -> str:
    """How a strategy's total grows clearly faster, or ends far larger, than anything surveyed. Blank if it does not."""
    surveys, total = study.surveys, study.strategies[strategy].final("total")
    fastest = max((np.diff(np.log(surveys.total)) / np.diff(surveys.year)).max(), 0)
    growth = np.log(total / study.start.total) / study.period.length
    if growth > 1.1 * fastest + 0.001:
        seen = f"never grew faster than {rate_text(fastest)}" if fastest else "never grew"
        return f"growing {rate_text(growth)} a year, where the surveys {seen}"
    if total > _FAR_BEYOND * max(surveys.total.max(), study.start.total):
        return f"{significant(2)(total / surveys.total.max())} times the largest surveyed"
    return ""


def _raised_total(study: PaperStudy) -> Iterator[Note]:
    without = study.strategies["none"].final("total")
    cause = "a group that grows without limit" if study.rates.beta1 > 0 else "a group with a different rate of growth"
    for name in ("optimal", "constant", "target", "published"):
        if name in study.strategies and (total := study.strategies[name].final("total")) > without * (1 + 1e-6):
            subject = "The optimal campaign" if name == "optimal" else "A campaign"
            yield Note(
                "warning",
                "raises_total",
                f"{subject} raises the total, from {about(without)} to {about(total)}, only because the model "
                f"moves people into {cause}.",
            )
            return


def _estimates(study: PaperStudy) -> Iterator[Note]:
    fit = study.fit
    if fit.on_boundary and "gamma2" not in study.overrides:
        text = "The surveys show no crowding among non-adopters, so γ₂ is held at 0 and γ₁ is fitted alone."
        yield Note("warning", "boundary", text)
    used = {name: rate for name, rate in fit.estimates.items() if name not in study.overrides}
    if weak := [f"{_SYMBOLS[name]} ({p_phrase(rate.p)})" for name, rate in used.items() if rate.p >= 0.05]:
        verb, pronoun = ("is", "it") if len(weak) == 1 else ("are", "them")
        text = f"{listed(weak)} {verb} not significant at 5%: the surveys cannot tell {pronoun} from 0"
        level = (
            ", so the level that the optimum aims for is uncertain"
            if "gamma2" in used and used["gamma2"].p >= 0.05
            else ""
        )
        yield Note("warning", "not_significant", f"{text}{level}.")
    if fit.on_boundary:
        used.pop("gamma2", None)
    if exact := [_SYMBOLS[name] for name, rate in used.items() if math.isnan(rate.se)]:
        text = (
            f"The model passes exactly through the surveys, which leaves no standard error or test for {listed(exact)}."
        )
        if len(study.surveys) < 5:
            text += " Add more surveys."
        yield Note("warning", "exact_fit", text)


def _back_test(study: PaperStudy) -> Iterator[Note]:
    if (test := study.back_test) is None:
        return
    errors = [
        (float(error), group, year)
        for name, group in (("non_adopters", "non-adopters"), ("adopters", "adopters"))
        for error, year in zip(test.errors(name), test.observed.year[1:], strict=True)
        if math.isfinite(error)
    ]
    error, group, year = max(errors, key=lambda miss: abs(miss[0]), default=(0.0, "", 0.0))
    if abs(error) > _POOR_BACK_TEST:
        yield Note(
            "warning",
            "poor_back_test",
            f"The back-test is poor: fitted up to {year_name(study.period, test.observed.year[0])}, the model is "
            f"{percent(0)(abs(error))} too {'high' if error > 0 else 'low'} for {group} "
            f"in {year_name(study.period, year)}.",
        )


def _growth(study: PaperStudy) -> Iterator[Note]:
    gamma1, gamma2, beta1 = study.rates
    if gamma1 < 0 or (gamma1 == 0 and gamma2 > 0):
        text = f"Non-adopters decline even with no campaign (γ₁ = {GENERAL(gamma1)}), so full effort is optimal."
        yield Note("warning", "negative_growth", text)
    if beta1 < 0:
        text = f"Adopters decline by {rate_text(-beta1)} a year with no campaign, and those who are won drain away too."
        yield Note("warning", "negative_growth", text)
    growing = []
    if gamma1 > 0 and gamma2 == 0:
        growing.append(f"non-adopters at {rate_text(gamma1)} a year")
    if beta1 > 0:
        growing.append(f"adopters at {rate_text(beta1)} a year")
    if growing:
        text = f"Growth in the model has no limit: {listed(growing)} for ever. Trust short horizons only."
        yield Note("info", "unbounded_growth", text)


def _settings(study: PaperStudy) -> Iterator[Note]:
    if study.infeasible and is_papers(study.surveys):
        yield Note("info", "published_invalid", f"The published path is infeasible here: {study.infeasible}.")
    if own := [
        _SYMBOLS.get(option.name, f"the {option.label.lower()}")
        for option in OVERRIDES
        if option.name in study.overrides
    ]:
        text = f"The projections take {listed(own)} from you, and the bands lack the error in what you set."
        yield Note("info", "overridden", text)
