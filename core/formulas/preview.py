"""What a formula gives, to be looked over before it is kept."""

from collections.abc import Iterator
from typing import NamedTuple

from core.formulas.computing import Computed, Family
from core.formulas.doubts import doubts
from core.formulas.evaluating import Evaluator
from core.formulas.tree import Above, Lookup, Name, Node, Over, outermost
from core.notation.formats import COUNT, counted
from core.problems import quoted
from core.survey.definitions import Formula
from core.survey.frequencies import Frequencies
from core.survey.survey import Survey
from core.survey.variable import Variable

FIRST_ROWS = 100
_MOST_INPUTS = 6


class Preview(NamedTuple):
    columns: list[Variable]  # the first rows of the result, and then of what it uses
    frequencies: Frequencies
    summary: str
    warnings: list[str]


def preview(survey: Survey, name: str) -> Preview:
    """Of one of the survey's computed variables, whose formula has no error."""
    formula = next(each for each in survey.formulas if each.name == name)
    computed = Family(survey).computed(survey, formula)
    columns = [each.taking(slice(FIRST_ROWS)) for each in (computed.variable, *_inputs(formula, computed, survey.size))]
    frequencies = Frequencies(computed.variable)
    known, unknown = COUNT(frequencies.answers), COUNT(frequencies.blanks + frequencies.missing)
    summary = f"Rows with a value: {known}. Rows where it is unknown: {unknown}. {frequencies.extent}".strip()
    return Preview(columns, frequencies, summary, [*passed_over(computed), *doubts(formula.text, survey)])


def passed_over(computed: Computed) -> list[str]:
    """A sentence for each function that left linked rows out."""
    return [
        f"It leaves out {counted(rows, 'row', 'rows')} of {quoted(name)}, where the condition or the value is unknown."
        for name, rows in computed.passed_over
    ]


def _inputs(formula: Formula, computed: Computed, size: int) -> Iterator[Variable]:
    """Each variable that it names in its own row, and each value that it takes from linked rows."""
    found: dict[str, Node] = {}
    for node in outermost(computed.tree, Name, Above, Over, Lookup) if computed.tree else ():
        if node is not computed.tree:
            found.setdefault(node.variable.name if isinstance(node, Name) else formula.text[slice(*node.span)], node)
    for name, node in list(found.items())[:_MOST_INPUTS]:
        yield node.variable if isinstance(node, Name) else Evaluator(formula.text).values(node).as_variable(name, size)
