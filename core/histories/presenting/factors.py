"""What is said of the all-women factors."""

from collections.abc import Iterator

from core.histories.companions import BREAKDOWNS, WHOLE_SAMPLE_FACTOR
from core.histories.sample import Histories
from core.notation.formats import listed
from core.problems import quoted
from core.result import Note
from core.survey.variable import Variable

_DHS_HAS = listed([f"{name} for {breakdown.subject}" for name, breakdown in BREAKDOWNS.items()])
_ADVICE = (
    f"DHS has {WHOLE_SAMPLE_FACTOR} for the whole sample, {_DHS_HAS}. For the rates of the interviewed women alone, "
    "choose no factor."
)


def factor_notes(histories: Histories) -> list[Note]:
    """There are none for a sample of all women, whose factors are all 100."""
    choice = histories.factor_choice
    if histories.mothers_only:
        return []
    if choice.declined:
        text = (
            f"The column {quoted(choice.declined.name)} shows that only ever-married women were interviewed. With no "
            "all-women factor, the results are for ever-married women only, and are too high for all women."
        )
        return [Note("warning", "ever_married_only", text)]
    in_use = (histories.women.factors, histories.group_factors, *(each.factors for each in histories.blocks))
    if max(factors.max() for factors in in_use) == 1:
        return []
    overall, taken = _named(choice.overall), _taken(histories)
    notes = [Note("info", "factor_used", taken)]
    in_blocks = any(each.factor_choice.of_groups is choice.overruled for each in histories.blocks)
    overruled = None if in_blocks else choice.overruled
    if overruled and (breakdown := BREAKDOWNS.get(overruled.name.lower())):
        text = (
            f"You chose the all-women factor {quoted(overruled.name)}, but {overall} is used instead. Your "
            f"choice is only for women who are grouped or filtered by {breakdown.subject}."
        )
        notes.append(Note("warning", "factor_overruled", text))
    elif overruled:
        text = f"{taken} It replaces {quoted(overruled.name)}, which is only for the whole sample."
        notes = [Note("info", "factor_used", text)]
    if misfits := " ".join(_misfits(histories)):
        notes.append(Note("warning", "all_women_factor", f"{misfits} {_ADVICE}"))
    return notes


def _taken(histories: Histories) -> str:
    choice = histories.factor_choice
    others = [("the groups", choice), *((quoted(each.block.title), each.factor_choice) for each in histories.blocks)]
    own = [f"{_named(each.of_groups)} for {whom}" for whom, each in others if each.of_groups is not choice.overall]
    if not own:
        return f"The all-women factor is {_named(choice.overall)}."
    return f"The all-women factor is {_named(choice.overall)} for the total, and {listed(own)}."


def _misfits(histories: Histories) -> Iterator[str]:
    choice = histories.factor_choice
    if not choice.overall_fits:
        name = _named(choice.overall)
        yield f"The all-women factor {name} was not made for this set of women, so the rates are only approximate."
        return
    if not choice.groups_fit:
        name = _named(choice.of_groups)
        yield f"The all-women factor {name} was not made for these groups, so their rates are only approximate."
    yield from approximate_blocks(histories)


def approximate_blocks(histories: Histories) -> list[str]:
    """A sentence for each block whose all-women factor was made for other groups."""
    among = " among the women whom the filter keeps" if histories.is_filtered else ""
    return [
        f"The all-women factor {_named(each.factor_choice.of_groups)} was not made for {quoted(each.block.title)}"
        f"{among}, so the rates in that block are only approximate."
        for each in histories.blocks
        if not each.factor_choice.groups_fit and each.factors.max() > 1
    ]


def _named(factor: Variable | None) -> str:
    return quoted(factor.name) if factor else "none"
