"""What the tables of groups share: each group's difference from the first, and the test of them all."""

from core.notation.formats import COUNT, P_VALUE, Format, p_phrase
from core.presenting.estimates import EstimateColumns
from core.result import Cell, Heading, Value
from core.stats.estimates import Estimate, WaldTest
from core.stats.groups import GroupEstimates


def difference_headings(shown: Format) -> tuple[Heading, ...]:
    return *_columns(shown).headings, Heading("p", "p", P_VALUE, "The test of no difference from the first group")


def difference_cells(groups: GroupEstimates | None, at: int | None, shown: Format) -> tuple[Cell, ...]:
    """They are blank for the first group, and for the row of all groups together, where `at` is None."""
    gap = groups.difference(at) if groups and at else Estimate()
    return *_columns(shown).cells(gap), gap.p


def joint_test_footnote(groups: GroupEstimates) -> str:
    if groups.test.p is None:
        return "Differences are from the first group. There is too little data to test all the groups together."
    return (
        f"Differences are from the first group. Wald's test that the {COUNT(len(groups.tested))} groups that can be "
        f"tested are equal gives {p_phrase(groups.test.p)}."
    )


def joint_test_values(name: str, label: str, groups: GroupEstimates | None) -> list[Value]:
    test = groups.test if groups else WaldTest()
    return [
        Value(f"{name}_wald", f"{label}, Wald statistic", test.statistic, hidden=True),
        Value(f"{name}_p", f"{label}, p-value", test.p, P_VALUE, hidden=True),
    ]


def _columns(shown: Format) -> EstimateColumns:
    return EstimateColumns("difference", "Difference", shown, "This group less the first", se="hidden")
