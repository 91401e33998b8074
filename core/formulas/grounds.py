"""The formulas and links that a result rests on, however indirectly."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from core.formulas.computing import Computed, Family
from core.formulas.conditions import asking_about
from core.formulas.evaluating import Evaluator, PassedOver
from core.formulas.tree import LinkName, Name, Node, walk
from core.survey.definitions import Formula, Link
from core.survey.matching import Matches
from core.survey.survey import Survey


class UsedFormula(NamedTuple):
    survey: Survey
    formula: Formula
    computed: Computed


class UsedLink(NamedTuple):
    child: Survey
    parent: Survey
    link: Link
    matches: Matches


class Grounds:
    """Of these variables of a survey, and of conditions on it, by their settings. Raises InputError for a wrong one."""

    def __init__(self, survey: Survey, names: Iterable[str], conditions: Mapping[str, str] | None = None) -> None:
        self._family, wanted = Family(survey), set(names)
        self.formulas: list[UsedFormula] = []  # each after those that it uses
        self.links: list[UsedLink] = []
        self.passed_over_by_condition: list[PassedOver] = []
        for formula in survey.formulas:
            if formula.name in wanted:
                self._add(survey, formula)
        for setting, condition in (conditions or {}).items():
            with asking_about(setting):
                self._follow(tree := self._family.parse(condition, survey))
                if any(isinstance(node, LinkName) and node.downward for node in walk(tree)):
                    (evaluator := Evaluator(condition)).test(tree)
                    self.passed_over_by_condition += evaluator.passed_over

    def _add(self, survey: Survey, formula: Formula) -> None:
        if all(used.formula is not formula for used in self.formulas):
            computed = self._family.computed(survey, formula)
            if computed.tree:
                self._follow(computed.tree)
            self.formulas.append(UsedFormula(survey, formula, computed))

    def _follow(self, tree: Node) -> None:
        surveys = self._family.surveys
        for node in walk(tree):
            if isinstance(node, Name) and (formula := self._family.formula_of(node)):
                self._add(surveys[node.survey], formula)
            elif isinstance(node, LinkName) and all(used.link is not node.link for used in self.links):
                child = next(each for each in surveys.values() if node.link in each.links)
                self.links.append(UsedLink(child, surveys[node.link.parent], node.link, node.matches))
