"""What a finding and its notes may say about groups."""

from collections.abc import Callable, Sequence

from core.notation.formats import COUNT, listed, p_phrase
from core.problems import quoted
from core.result import Note
from core.stats.groups import GroupEstimates
from core.stats.support import FEW_CLUSTERS, TOO_FEW_RECORDS, Support

NOT_RANDOM = (
    "A difference does not show a cause: who is in each group is not random, and the group is the one at the "
    "interview, which may not have held in the years before."
)

_LONGEST_NAME, _MOST_NAMED = 30, 4


def contrast(
    quantity: str, names: Sequence[str], groups: GroupEstimates, shown: Callable[[float], str], kinds: str = "groups"
) -> str:
    """Whether the groups differ in a quantity, such as "the rate". It names groups only if they do."""
    p, tested = groups.test.p, len(groups.tested)
    if p is None and len(names) > 1 and any(support.is_census for support in groups.supports):
        return not_sampled(kinds)
    if p is None:
        return f"The {kinds} have too few records or clusters to be compared." if len(names) > 1 else ""
    which = f"The {COUNT(tested)} {kinds}"
    if tested < len(names):
        which += " that can be tested"
    if groups.extremes is None:
        return f"{which} do not clearly differ in {quantity} ({p_phrase(p)})."
    low, high = (f"{shown(groups.values[at])} for {quoted(names[at], _LONGEST_NAME)}" for at in groups.extremes)
    return f"{which} differ in {quantity} ({p_phrase(p)}), from {low} to {high}."


def not_sampled(kinds: str) -> str:
    return f"The {kinds} are not tested, because one that is wholly in the sample has no sampling error."


def group_notes(names: Sequence[str], supports: Sequence[Support], records: str, *, clustered: bool) -> list[Note]:
    """`records` is a plural, such as "women"."""
    notes, groups = [], list(zip(names, supports, strict=True))
    if starred := [name for name, support in groups if support.has_too_few_records]:
        text = (
            f"These groups have too few {records} (under {TOO_FEW_RECORDS}), so their numbers are not shown or "
            f"tested: {named(starred)}."
        )
        notes.append(Note("warning", "small_groups", text))
    few = [(name, support) for name, support in groups if support.has_few_clusters and name not in starred]
    few = [(name, support) for name, support in few if not support.is_census]
    if clustered and few:
        text = (
            f"These groups lie in fewer than {FEW_CLUSTERS} clusters, so their intervals are wide and only "
            f"approximate: {named([name for name, _ in few])}."
        )
        if any(support.freedom == 0 for _, support in few):
            text += " A group in one cluster has no interval or test."
        notes.append(Note("warning", "few_clusters", text))
    return notes


def named(names: list[str]) -> str:
    shown = [quoted(name, _LONGEST_NAME) for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append(f"{COUNT(len(names) - _MOST_NAMED)} more")
    return listed(shown)
