"""What the formulas and rules of some linked surveys name, even where a formula has an error."""

from collections.abc import Callable, Iterable, Iterator

from core.formulas.computing import Family
from core.formulas.names import Names, UnknownName
from core.formulas.parsing import parse
from core.formulas.tree import FormulaError, LinkName, Name, Node, Span, walk
from core.survey.definitions import Formula, Link
from core.survey.fieldwork import ROSTER_FORMULAS, RULES, RosterRules
from core.survey.rosters import rosters_of
from core.survey.survey import Survey
from core.survey.variable import Variable

Wanted = Callable[[Node], bool]


class Mentions:
    def __init__(self, survey: Survey) -> None:
        """Of this survey and its related ones."""
        self._family = Family(survey)

    def nodes(self, text: str, survey_id: str) -> list[Node] | None:
        """In the order of the text, passing over names that are unknown. None if it cannot be read even so."""
        names = Names(self._family.surveys[survey_id], self._family.surveys, self._variable)
        masked = text  # with a 0 in place of each unknown name
        while True:
            try:
                nodes = walk(parse(masked, names))
            except UnknownName as error:
                start, end = error.span
                if masked[start:end].strip() in ("", "0"):
                    return None
                masked = masked[:start] + "0".ljust(end - start) + masked[end:]
            except FormulaError:
                return None
            else:
                return [node for node in nodes if masked[slice(*node.span)] == text[slice(*node.span)]]

    def has(self, wanted: Wanted, text: str, survey_id: str) -> bool:
        return any(map(wanted, self.nodes(text, survey_id) or ()))

    def formulas_with(self, wanted: Wanted, survey: Survey) -> list[str]:
        """The names of its computed variables that mention it directly."""
        return [formula.name for formula in survey.formulas if self.has(wanted, formula.text, survey.id)]

    def rules_with(self, wanted: Wanted, survey: Survey) -> list[str]:
        """The names of its variables and rosters whose rules mention it directly."""
        texts = [(name, rules_of(survey, name)) for name in survey.names]
        texts += [(roster.name, _roster_texts(roster.rules)) for roster in rosters_of(survey)]
        return [name for name, own in texts if any(self.has(wanted, text, survey.id) for text in own)]

    def _variable(self, survey: Survey, formula: Formula, _: Span) -> Variable:
        return self._family.computed(survey, formula).variable


def is_variable(survey_id: str, name: str) -> Wanted:
    return lambda node: isinstance(node, Name) and (node.survey, node.variable.name) == (survey_id, name)


def is_link(links: Iterable[Link]) -> Wanted:
    among = set(links)
    return lambda node: isinstance(node, LinkName) and node.link in among


def rules_of(survey: Survey, name: str) -> list[str]:
    question = survey.question(name)
    return [text for part in RULES if (text := getattr(question, part))]


def texts_of(survey: Survey) -> Iterator[str]:
    """All its formulas and rules."""
    yield from (formula.text for formula in survey.formulas)
    for name in survey.names:
        yield from rules_of(survey, name)
    for rules in survey.fieldwork.rosters.values():
        yield from _roster_texts(rules)


def _roster_texts(rules: RosterRules) -> list[str]:
    return [text for part in ROSTER_FORMULAS if (text := getattr(rules, part))]
