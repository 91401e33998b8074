"""Asking how to merge codes, and where to cut bands. Each shows its outcome as it is typed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from core.formulas.editing import all_names, bands_text
from core.notation.formats import COUNT, listed
from core.problems import InputError, quoted
from core.project.state import unused_name
from core.survey.definitions import Formula
from core.survey.frequencies import Frequencies, Frequency
from core.survey.recoding import banded, merged, new_name, suggested_cuts
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.widgets import label, restyle

_MOST_LISTED = 12


def ask_merge(parent: QWidget, variable: Variable, lines: Sequence[Frequency]) -> Variable | None:
    codes = [line.code for line in lines]
    names = _first([quoted(line.label or line.code) for line in lines])
    advice = f"The {COUNT(sum(line.rows for line in lines))} rows that have {listed(names)} will all have one code."
    labels = [line.label for line in lines if line.label]
    if variable.kind == "number" and not labels:
        advice += " An analysis will take them for that number."
    advice += " To keep the old codes as well, choose Recode instead."
    commonest = max(lines, key=lambda line: line.rows) if variable.kind == "text" else lines[0]
    named = [*labels[:3], "other"] if len(labels) > 3 else labels
    fields = {"&Code": commonest.code, "&Label": " or ".join(named)}
    return _ask(parent, "Merge codes", advice, fields, lambda code, text: merged(variable, codes, code, text))


def ask_bands(parent: QWidget, survey: Survey, variable: Variable) -> Formula | None:
    def make(cuts: str, name: str) -> Variable:
        return replace(banded(variable, new_name(survey, name), cuts), formula=bands_text(variable.name, cuts))

    advice = f"A new variable will hold the band of {quoted(variable.name)} that each row falls in."
    fields = {
        "Bands &start at": suggested_cuts(variable),
        "&New variable": unused_name(f"{variable.name}_band", all_names(survey)),
    }
    bands = _ask(parent, "Cut into bands", advice, fields, make)
    return Formula(bands.name, bands.formula, bands.label) if bands else None


def used_by(uses: Sequence[str]) -> str:
    """A warning before a computed variable is changed, or blank."""
    return f"A change here also affects {listed(_first(list(uses)))}." if uses else ""


class _Recoding(QDialog):
    def __init__(self, parent: QWidget, advice: str, fields: Mapping[str, str], make: Callable[..., Variable]) -> None:
        super().__init__(parent)
        self._make = make
        self.made: Variable | None = None
        self.fields = [QLineEdit(text) for text in fields.values()]
        self.outcome = label(wrap=True)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setMinimumHeight(5 * self.fontMetrics().lineSpacing())
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(label(advice, wrap=True))
        for text, field in zip(fields, self.fields, strict=True):
            form.addRow(text, field)
            field.textChanged.connect(self._try)
        form.addRow(self.outcome)
        form.addRow(self._buttons)
        self.setMinimumWidth(64 * self.fontMetrics().horizontalAdvance("0"))
        self.fields[0].selectAll()
        self._try()

    def _try(self) -> None:
        try:
            self.made = self._make(*(field.text() for field in self.fields))
            self.outcome.setText(_in_words(Frequencies(self.made)))
        except InputError as error:
            self.made = None
            self.outcome.setText(str(error))
        restyle(self.outcome, "look", "error" if self.made is None else "muted")
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self.made is not None)


def _ask(
    parent: QWidget, title: str, advice: str, fields: Mapping[str, str], make: Callable[..., Variable]
) -> Variable | None:
    dialog = _Recoding(parent, advice, fields, make)
    dialog.setWindowTitle(title)
    made = dialog.made if dialog.exec() else None
    dialog.deleteLater()
    return made


def _in_words(frequencies: Frequencies) -> str:
    counts = "; ".join(f"{line.label or line.code} ({COUNT(line.rows)})" for line in islice(frequencies, _MOST_LISTED))
    return f"Rows in each: {counts}{'; …' if len(frequencies) > _MOST_LISTED else '.'}"


def _first(names: list[str]) -> list[str]:
    return names if len(names) <= _MOST_LISTED else [*names[:_MOST_LISTED], f"{COUNT(len(names) - _MOST_LISTED)} more"]
