"""What the tables of groups share: each group's difference from a reference group, and the test of them all."""

from collections.abc import Sequence

from core.notation.formats import COUNT, P_VALUE, Format, p_phrase
from core.presenting.estimates import EstimateColumns
from core.problems import quoted
from core.result import Cell, Heading, Value
from core.stats.estimates import Estimate, WaldTest
from core.stats.groups import GroupEstimates


def difference_headings(shown: Format) -> tuple[Heading, ...]:
    return *_columns(shown).headings, Heading("p", "p", P_VALUE, "The test of no difference from the reference group")


def difference_cells(groups: GroupEstimates | None, at: int | None, shown: Format) -> tuple[Cell, ...]:
    """They are blank for the reference group, and for the row of all groups together, where `at` is None."""
    gap = Estimate()
    if groups and at is not None and at != _reference(groups):
        gap = groups.difference(at, _reference(groups))
    return *_columns(shown).cells(gap), gap.p


def joint_test_footnote(names: Sequence[str], groups: GroupEstimates) -> str:
    if len(names) == 1:
        return "There is only one group, so there is nothing to compare."
    reference = _reference(groups)
    if reference:
        differences = f"Differences are from {quoted(names[reference], 30)}, the first group that can be tested."
    else:
        differences = "Differences are from the first group."
    if groups.test.p is None:
        return f"{differences} The groups cannot be tested together."
    return (
        f"{differences} Wald's test that the {COUNT(len(groups.tested))} groups that can be tested are equal gives "
        f"{p_phrase(groups.test.p)}."
    )


def joint_test_values(name: str, label: str, groups: GroupEstimates | None) -> list[Value]:
    test = groups.test if groups else WaldTest()
    return [
        Value(f"{name}_wald", f"{label}, Wald statistic", test.statistic, hidden=True),
        Value(f"{name}_p", f"{label}, p-value", test.p, P_VALUE, hidden=True),
    ]


def _reference(groups: GroupEstimates) -> int:
    """The first group that can be tested, since no difference from another would have an interval."""
    return next(iter(groups.tested), 0)


def _columns(shown: Format) -> EstimateColumns:
    return EstimateColumns("difference", "Difference", shown, "This group less the reference group", se="hidden")
