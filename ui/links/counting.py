"""The dialog that fills a role by counting members. It links the roster, or makes its households, on the way."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from core.formulas.conditions import FormulaInputError
from core.problems import InputError, quoted
from core.result import Note
from core.roles.counting import Counted, all_or_any, counting, lost_design
from core.roles.matching import Match
from core.survey.survey import Survey
from ui.kit.focus import follow_layout
from ui.kit.formula import FormulaBox
from ui.kit.messages import tooltip
from ui.kit.notes import Notes
from ui.kit.widgets import STRETCH, ComboBox, action, column, flat_button, label, restyle, row, say
from ui.links.comparison import ComparisonLine
from ui.links.dialog import fit_to_content
from ui.links.form import LinkForm

_MOST_LINES = 6  # that a small screen has room for. More can be typed
_JOINING = {"and": "meet all of these", "or": "meet at least one of these"}


class CountDialog(QDialog):
    """`found` has the roles as they stand. `counted` is None while the choices give no count."""

    def __init__(
        self,
        parent: QWidget,
        survey: Survey,
        surveys: Sequence[Survey],
        found: Match,
        word: str,
        roster_keys: Sequence[str],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Count members")
        self._found = found
        self.counted: Counted | None = None
        self.lines: list[ComparisonLine] = []
        self._roster: Survey | None = None
        self._typed = ""  # to which the lines add
        self.link = LinkForm(self, survey, surveys, counting=True)
        self._build()
        self.word.setText(word)
        self.link.changed.connect(self._follow_link)
        self.joining.activated.connect(self._write)
        self.condition.textEdited.connect(self._type)
        self.condition.textChanged.connect(self._try)  # which comes after the box has dropped its old mark
        self.word.textEdited.connect(self._try)
        self.link.add_to(self._form, roster_keys)
        self._form.addRow(self._lower)
        follow_layout(self)
        self.go.setDefault(True)
        (self.lines[0].chooser if self.link.linked else self.link.keys).setFocus()

    def _build(self) -> None:
        buttons, self._form = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel), QFormLayout()
        self.go = buttons.addButton("&Count", QDialogButtonBox.ButtonRole.AcceptRole)
        fit_to_content(self, self._form, buttons, 88)
        self.joining, self.condition, self.word = ComboBox(), FormulaBox(), QLineEdit()
        self.joining.offer(_JOINING, "and")
        self.joining.setAccessibleName("All or any")
        self.joining.setMinimumContentsLength(22)
        self.condition.setPlaceholderText("Every member")
        self.condition.setToolTip(tooltip("Your choices are written here. You can also type a condition."))
        self.word.setToolTip(tooltip("A plural, such as adults. The results use it, and it names the new variable."))
        self.add = flat_button("Add a condition", action(self, "", self._add_by_hand))
        self.outcome, self.notes = label(wrap=True), Notes()
        self._lines, self._lower, fields = column(spacing=4), QWidget(), QFormLayout()
        fields.addRow("As a &formula", self.condition)
        fields.addRow(self.condition.problem)
        fields.addRow("&They are called", self.word)
        heading = row(label("Count members who", "heading"), self.joining, STRETCH)
        layout = column(heading, self._lines, row(self.add, STRETCH), fields, self.outcome, self.notes)
        layout.setContentsMargins(0, 10, 0, 0)
        self._lower.setLayout(layout)

    def _follow_link(self) -> None:
        linked = self.link.linked
        self._lower.setVisible(linked is not None)
        if linked:
            if self._roster is None or self._roster.id != linked.child.id:
                self._roster, self._typed = linked.child, ""
                self._start_again()
                self.condition.clear()
            self.condition.survey = linked.child
        self._try()

    def _start_again(self) -> None:
        for line in list(self.lines):
            self._drop(line)
        self._add_line()

    def _add_line(self) -> None:
        assert self._roster
        self.lines.append(line := ComparisonLine(self._roster))
        line.changed.connect(self._write)
        line.removed.connect(partial(self._remove, line))
        self._lines.addWidget(line)
        line.show()
        follow_layout(self)

    def _add_by_hand(self) -> None:
        self._add_line()
        self.lines[-1].chooser.setFocus()
        self._try()

    def _drop(self, line: ComparisonLine) -> None:
        self.lines.remove(line)
        self._lines.removeWidget(line)
        line.hide()
        line.deleteLater()

    def _remove(self, line: ComparisonLine) -> None:
        self._drop(line)
        if not self.lines:
            self._add_line()
        self.lines[-1].chooser.setFocus()
        self._write()

    def _write(self) -> None:
        chosen = [line.text for line in self.lines if line.text]
        self.condition.setText(all_or_any(self._typed, chosen, self.joining.currentData()))
        self._try()

    def _type(self, text: str) -> None:
        """The lines no longer say what the condition is, so they make way for more choices."""
        self._typed = text
        if any(line.variable for line in self.lines):
            self._start_again()

    def _try(self) -> None:
        self.counted, linked = None, self.link.linked
        self.joining.setVisible(len(self.lines) > 1 or bool(self._typed and any(each.variable for each in self.lines)))
        self.add.setEnabled(len(self.lines) < _MOST_LINES)
        self.condition.show_error(None)
        self._say("")
        if waiting := [line.variable.name for line in self.lines if line.variable and not line.text]:
            self._say(f"Type or choose an answer for {quoted(waiting[0])}.", "muted")
        elif linked:
            try:
                self.counted = counted = counting(linked, self.condition.text(), self.word.text())
                self._say(counted.summary, "", [*counted.warnings, *lost_design(self._found, counted.households)])
            except FormulaInputError as error:
                self.condition.show_error(error)
            except InputError as error:
                self._say(str(error), "error")
        self.go.setEnabled(self.counted is not None)

    def _say(self, text: str, look: str = "", warnings: Sequence[str] = ()) -> None:
        say(self.outcome, text)
        restyle(self.outcome, "look", look)
        self.notes.show_notes([Note("warning", "counting", warning) for warning in warnings])
