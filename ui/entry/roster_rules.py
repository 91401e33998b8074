"""The dialog that says how a form's roster is asked."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from core.entry.rostering import with_roster_rules
from core.problems import InputError
from core.survey.rosters import Roster
from core.survey.survey import Survey
from ui.kit.messages import tooltip
from ui.kit.widgets import ComboBox, column, label, lay_out, say, size_dialog

_FIELDS = {
    "lines": ("Number of lines", "until an empty line", "An earlier answer, such as size, or a number."),
    "only_if": ("Ask only if", "always asked", "Conditions on earlier answers. Otherwise it has no lines."),
    "must": ("Refuse unless", "", "Conditions that the lines have to meet, such as count({0}) >= 1."),
    "should": ("Confirm unless", "", "Conditions that are usually met, such as count({0}, relation = 1) = 1."),
}


class RosterDialog(QDialog):
    def __init__(self, parent: QWidget, survey: Survey, roster: Roster) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Roster: {roster.name}")
        self.survey, self._roster = survey, roster  # the survey has the new rules once it is accepted
        self.after, self.problem, form = ComboBox(), label("", "error", wrap=True), QFormLayout()
        places = survey.names[survey.names.index(survey.identifiers[-1].name) :] if survey.identifiers else []
        self.after.offer({name: name for name in places} | {"": "the last question"}, roster.rules.after)
        form.addRow("Asked after", self.after)
        self.fields = {part: QLineEdit(getattr(roster.rules, part)) for part in _FIELDS}
        for field, (title, placeholder, help) in zip(self.fields.values(), _FIELDS.values(), strict=True):
            field.setPlaceholderText(placeholder)
            field.setToolTip(tooltip(help.format(roster.name)))
            form.addRow(title, field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        where = label(f"To change its questions, choose the survey “{roster.survey.name}”.", "muted", wrap=True)
        lay_out(self, column(form, self.problem, where, buttons, spacing=8), 12)
        self.problem.hide()
        size_dialog(self, 560, 100)
        self.fields["lines"].setFocus()

    def accept(self) -> None:
        parts = {part: field.text().strip() for part, field in self.fields.items()}
        try:
            self.survey = with_roster_rules(self.survey, self._roster, after=self.after.currentData(), **parts)
        except InputError as error:
            say(self.problem, str(error))
            self.fields.get(error.problems[0].option or "", self.after).setFocus()
        else:
            super().accept()
