"""Linking two surveys, or making households from a roster."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLayout, QWidget

from core.links.sides import Linked
from core.problems import quoted
from core.survey.survey import Survey
from ui.kit.focus import follow_layout
from ui.kit.widgets import column, label, lay_out
from ui.links.form import LinkForm

_ADVICE = "A link ties many rows to one, such as members to their household, or births to their mother."


def ask_link(parent: QWidget, survey: Survey, surveys: Sequence[Survey]) -> Linked | None:
    """The other survey is one of `surveys`, or is new."""
    dialog = LinkDialog(parent, survey, surveys)
    linked = dialog.link.linked if dialog.exec() else None
    dialog.deleteLater()
    return linked


def fit_to_content(dialog: QDialog, form: QFormLayout, buttons: QDialogButtonBox, digits: int) -> None:
    """It is this many digits wide, and as tall as its messages need."""
    layout = column(form, buttons, spacing=12)
    layout.addStrut(digits * dialog.fontMetrics().horizontalAdvance("0"))
    layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
    lay_out(dialog, layout, 12)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)


class LinkDialog(QDialog):
    def __init__(self, parent: QWidget, survey: Survey, surveys: Sequence[Survey]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Link {quoted(survey.name)}")
        buttons, form = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel), QFormLayout()
        self.go = buttons.addButton("&Link", QDialogButtonBox.ButtonRole.AcceptRole)
        fit_to_content(self, form, buttons, 76)
        form.addRow(label(_ADVICE, "muted", wrap=True))
        self.link = LinkForm(self, survey, surveys, counting=False)
        self.link.changed.connect(lambda: self.go.setEnabled(self.link.linked is not None))
        self.link.add_to(form)
        follow_layout(self)
        self.go.setDefault(True)
        (self.link.chooser if self.link.linked else self.link.keys).setFocus()
