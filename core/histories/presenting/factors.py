"""What is said of the all-women factors."""

from core.histories.companions import BREAKDOWNS, WHOLE_SAMPLE_FACTOR
from core.histories.sample import Histories
from core.notation.formats import listed
from core.problems import quoted
from core.result import Note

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
    if max(histories.women.factors.max(), histories.group_factors.max()) == 1:
        return []
    overall, of_groups = (quoted(each.name) if each else "none" for each in (choice.overall, choice.of_groups))
    if choice.of_groups is choice.overall:
        taken = f"The all-women factor is {overall}."
    else:
        taken = f"The all-women factor is {overall} for the total, and {of_groups} for the groups."
    notes = [Note("info", "factor_used", taken)]
    if choice.overruled and (breakdown := BREAKDOWNS.get(choice.overruled.name.lower())):
        text = (
            f"You chose the all-women factor {quoted(choice.overruled.name)}, but {overall} is used instead. Your "
            f"choice is only for women who are grouped or filtered by {breakdown.subject}."
        )
        notes.append(Note("warning", "factor_overruled", text))
    elif choice.overruled:
        text = f"{taken} It replaces {quoted(choice.overruled.name)}, which is only for the whole sample."
        notes = [Note("info", "factor_used", text)]
    if not choice.overall_fits:
        text = f"The all-women factor {overall} was not made for this set of women, so the rates are only approximate."
    elif not choice.groups_fit:
        text = f"The all-women factor {of_groups} was not made for these groups, so their rates are only approximate."
    else:
        return notes
    return [*notes, Note("warning", "all_women_factor", f"{text} {_ADVICE}")]
