"""Asking which second file to join to a survey, and by what. The outcome is shown before anything changes."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QPushButton, QWidget

from core.links.identifiers import known_keys
from core.links.joining import JOIN_BY, join
from core.problems import InputError, quoted
from core.survey.survey import Survey
from ui.kit.messages import tooltip
from ui.kit.widgets import ComboBox, label, restyle, row


def ask_join(parent: QWidget, survey: Survey, surveys: Sequence[Survey]) -> Survey | None:
    """The survey with another's rows in numbered columns. The other is one of `surveys`, or comes from a file."""
    dialog = JoinDialog(parent, survey, [each for each in surveys if each.id != survey.id])
    joined = dialog.joined if dialog.exec() else None
    dialog.deleteLater()
    return joined


class JoinDialog(QDialog):
    def __init__(self, parent: QWidget, survey: Survey, others: list[Survey]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Join a second file")
        self._survey, self._others = survey, others
        self.joined: Survey | None = None
        self.chooser, self.keys, self.outcome = ComboBox(), QLineEdit(), label(wrap=True)
        self.chooser.setAccessibleName("Second file")
        self.keys.setPlaceholderText(f"For example {JOIN_BY.example}")
        self.keys.setToolTip(tooltip(JOIN_BY.help))
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setMinimumHeight(7 * self.fontMetrics().lineSpacing())
        importing = QPushButton("&Import…", autoDefault=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._join = buttons.addButton("&Join", QDialogButtonBox.ButtonRole.AcceptRole)
        advice = (
            f"Each row of {quoted(survey.name)}, such as a woman, is given her rows of a second file, such as her "
            "births, in numbered columns."
        )
        second = row(self.chooser, importing)
        second.setStretch(0, 1)
        form = QFormLayout(self)
        form.addRow(label(advice, wrap=True))
        form.addRow("Second file", second)
        form.addRow("Join &by", self.keys)
        form.addRow(self.outcome)
        form.addRow(buttons)
        self.setMinimumWidth(68 * self.fontMetrics().horizontalAdvance("0"))
        importing.clicked.connect(self._import)
        self.chooser.activated.connect(self._choose)
        self.keys.textEdited.connect(self._try)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._offer()

    def _import(self) -> None:
        from ui.importing.dialog import ask_file, import_survey  # not until it is needed

        if (path := ask_file(self)) and (survey := import_survey(self, path)):
            self._others.append(survey)
            self._offer()

    def _offer(self) -> None:
        """The newest is chosen."""
        self.chooser.offer({each.id: each.name for each in self._others}, self._others[-1].id if self._others else "")
        for field in (self.chooser, self.keys):
            field.setEnabled(bool(self._others))
        self._choose()

    def _choose(self) -> None:
        if self._others:
            keys = known_keys(self._survey, self._others[self.chooser.currentIndex()])
            self.keys.setText(", ".join("=".join(dict.fromkeys(pair)) for pair in keys))
        self._try()

    def _try(self) -> None:
        self.joined, text, look = None, "Import the second file.", "muted"
        if self._others:
            try:
                self.joined = join(self._survey, self._others[self.chooser.currentIndex()], self.keys.text())
                notes = self.joined.origin.notes[len(self._survey.origin.notes) :]
                text, look = "\n".join(note.text for note in notes), "warning" if notes[1:] else "muted"
            except InputError as error:
                text, look = str(error), "error"
        self.outcome.setText(text)
        restyle(self.outcome, "look", look)
        self._join.setEnabled(self.joined is not None)
