"""A condition in words, by the labels of its variables and their codes: “Area” is “Rural” and “age” is at least 15."""

from core.formulas.comparing import MIRRORED
from core.formulas.conditions import tree_of
from core.formulas.tree import Above, AllOf, Among, AnyOf, Compare, Name, Node, Not, Number, Text, variable_of
from core.formulas.values import DATED, folded, number_in
from core.notation.formats import listed
from core.notation.numbers import written
from core.problems import quoted
from core.survey.survey import Survey
from core.survey.variable import Variable

_SIGNS = {"=": "is", "!=": "is not", "<": "is under", "<=": "is at most", ">": "is over", ">=": "is at least"}
_LONGEST_LABEL, _LONGEST_FORMULA = 60, 120


def in_words(text: str, survey: Survey) -> str:
    """Blank for a blank. Raises InputError."""
    tree = tree_of(text, survey)
    return _Speaker(text).condition(tree) if tree else ""


class _Speaker:
    def __init__(self, text: str) -> None:
        self._text = text

    def condition(self, node: Node) -> str:
        match node:
            case AllOf() | AnyOf():
                return listed(list(map(self._bracketed, node.parts)), "and" if isinstance(node, AllOf) else "or")
            case Not():
                return f"it is not true that {self._bracketed(node.part)}"
            case Compare() if isinstance(node.left, Number | Text) and variable_of(node.right):
                return self._comparison(node.right, MIRRORED[node.sign], node.left)
            case Compare():
                return self._comparison(node.left, node.sign, node.right)
            case Among():
                answers = listed([self._value(each, variable_of(node.left)) for each in node.choices], "or")
                return f"{self._value(node.left)} {'is not' if node.negated else 'is'} {answers}"
        return f"{self._value(node)} is true"

    def _bracketed(self, node: Node) -> str:
        return f"({self.condition(node)})" if isinstance(node, AllOf | AnyOf | Not) else self.condition(node)

    def _comparison(self, left: Node, sign: str, right: Node) -> str:
        return f"{self._value(left)} {_SIGNS[sign]} {self._value(right, variable_of(left))}"

    def _value(self, node: Node, answering: Variable | None = None) -> str:
        typed, labels = self._text[slice(*node.span)], answering.value_labels if answering else {}
        if isinstance(node, Name | Above) and (variable := variable_of(node)):
            name = quoted(variable.label or variable.name, _LONGEST_LABEL)
            return f"{name} in {quoted(node.link.link.parent_name)}" if isinstance(node, Above) else name
        if isinstance(node, Number):
            label = labels.get(written(node.value))
            return quoted(label, _LONGEST_LABEL) if label else typed
        if not isinstance(node, Text):
            return quoted(typed, _LONGEST_FORMULA)
        if answering and answering.kind in DATED:
            return node.text
        by_letters = {folded(label): label for label in labels.values()}
        if answering and answering.kind == "text":
            by_letters |= {folded(code): label for code, label in labels.items()}
        label = by_letters.get(folded(node.text)) or labels.get(written(number_in(node.text)))
        return quoted(label or node.text, _LONGEST_LABEL)
