"""The finding of the forecast and its plans."""

from core.campaign.forecast.outlook import Outlook
from core.campaign.forecast.planning import Planning, YearlyPlan
from core.campaign.forecast.study import ForecastStudy
from core.campaign.presenting.wording import about, by_the_end, own_share_text, rate_text, share_text
from core.notation.formats import YEAR, amount, percent
from core.presenting.subset import whom


def forecast_finding(study: ForecastStudy, subset: str) -> str:
    outlook, planning = study.outlook, study.planning
    return " ".join(filter(None, [_forecast(outlook, subset), _target(outlook, planning), _budget(outlook, planning)]))


def _forecast(outlook: Outlook, subset: str) -> str:
    share, when = share_text(outlook.middle[-1]), by_the_end(outlook.period)
    opening = f"From the {whom('surveys', subset)}, and with no new campaign" if subset else "With no new campaign"
    if outlook.flat:
        return f"{opening}, use is assumed to stay at {share}."
    low, high = map(share_text, outlook.band[:, -1])
    return f"{opening}, use is forecast at {share} {when} (95% band {low} to {high})."


def _target(outlook: Outlook, planning: Planning) -> str:
    target, when = own_share_text(outlook.target), by_the_end(outlook.period)
    unreachable = planning.plans["target"] is None
    work = _work(outlook, planning.aimed, planning.times[0]) if planning.aimed else ""
    if outlook.flat:
        if unreachable:
            return f"The {target} target {when} is out of a campaign's reach."
        if work:
            return f"The {target} target {when} means {work}."
        return f"The {target} target {when} is met already."
    chance = _chance(outlook.chances[-1])
    if unreachable:
        return f"The {target} target then has {chance}, and is out of a campaign's reach."
    if work:
        return f"The {target} target then has {chance}; aiming for it means {work}."
    return f"The {target} target then has {chance}."


def _work(outlook: Outlook, plan: YearlyPlan, delay: float) -> str:
    effort = f"winning {rate_text(plan.effort[0])} of potential users a year{_from(outlook, delay)}"
    return f"{effort}, at a cost of about {about(plan.cost.sum())}" if outlook.population.known else effort


def _from(outlook: Outlook, delay: float) -> str:
    return f" from {YEAR(outlook.period.start + delay)}" if outlook.period.calendar else ""


def _chance(chance: float) -> str:
    if not 0.01 <= chance <= 0.99:
        return "under a 1% chance" if chance < 0.5 else "over a 99% chance"
    text = percent(0)(chance)
    return f"{'an' if text.startswith(('8', '11', '18')) else 'a'} {text} chance"


def _budget(outlook: Outlook, planning: Planning) -> str:
    steady, best = planning.plans.get("steady"), planning.plans.get("best")
    if not (steady and best and planning.budget):
        return ""
    return (
        f"A budget of {amount(planning.budget)}, spent steadily{_from(outlook, planning.times[0])}, buys about "
        f"{about(steady.user_years.sum())} extra years of use and ends at {share_text(steady.share[-1])}; the best "
        f"timing buys {about(best.user_years.sum())}."
    )
