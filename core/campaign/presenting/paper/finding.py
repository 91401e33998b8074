"""The finding of the paper's model."""

from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.wording import about, by_the_end, own_share_text, rate_text, share_text
from core.presenting.subset import whom


def paper_finding(study: PaperStudy, subset: str) -> str:
    if study.overflows:
        return f"The projected numbers {by_the_end(study.period)} are too large to compute. Shorten the campaign."
    if subset:
        opening = f"This is what the paper's equations imply for the {whom('surveys', subset)}, and not a forecast."
    else:
        opening = "This is what the paper's equations imply, and not a forecast."
    sentences = [opening, _target_sentence(study)]
    if study.max_effort > 0:
        optimal = study.strategies["optimal"]
        sentences.append(
            f"The optimal campaign, at up to {own_share_text(study.max_effort)} a year, wins "
            f"{about(optimal.final('new_adopters'))} and reaches {share_text(optimal.final('share'))}."
        )
    return " ".join(sentences)


def _target_sentence(study: PaperStudy) -> str:
    goal = f"{own_share_text(study.target_share)} {by_the_end(study.period)}"
    unaided = share_text(study.strategies["none"].final("share"))
    if study.effort_for_target is None:
        limit = own_share_text(study.max_effort)
        return f"No constant effort up to {limit} a year brings adopters to {goal}; no campaign gives {unaided}."
    if study.effort_for_target == 0:
        return f"The model meets the target of {goal} with no campaign, putting adopters at {unaided}."
    return (
        f"Persuading {rate_text(study.effort_for_target)} of non-adopters a year brings "
        f"adopters to {goal}, against {unaided} with no campaign."
    )
