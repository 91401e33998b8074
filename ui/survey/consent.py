"""Asking before a change that loses answers. Enter and Esc both keep them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from core.survey.losses import logged, loss
from core.survey.survey import Survey
from ui.kit.messages import confirm

_WORDING = "If the codes still mean the same, choose Only Fix the Wording. Then no answer counts as changed."


def agreed(parent: QWidget, title: str, sentences: Sequence[str], go: str) -> bool:
    """With nothing to say, nothing is asked."""
    return not sentences or confirm(parent, title, " ".join(sentences), go, "&Keep the Answers")


def redefined(
    parent: QWidget, before: Survey, after: Survey, name: str, how: str, also: Sequence[str] = ()
) -> Survey | None:
    """For a new type or new codes of one variable: `after` with its log, or None if the user keeps `before`.

    `also` says what else would be lost.
    """
    lost = loss(before, after)
    if not (lost.answers or also):
        return after
    paragraphs = [" ".join(lost.sentences), " ".join(also), _WORDING if lost.labels_only else ""]
    box = QMessageBox(QMessageBox.Icon.Question, "Change the variable", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join(filter(None, paragraphs)))
    roles = QMessageBox.ButtonRole
    go = "&Change Their Meaning" if lost.labels_only else "&Change the Answers" if lost.answers else "&Change It"
    change = box.addButton(go, roles.DestructiveRole)
    reword = box.addButton("Only Fix the &Wording", roles.DestructiveRole) if lost.labels_only else None
    box.setDefaultButton(box.addButton("&Keep the Answers" if lost.answers else "&Keep It", roles.RejectRole))
    box.exec()
    box.deleteLater()
    if box.clickedButton() is change:
        return logged(before, after, name, how)
    return after if reword and box.clickedButton() is reword else None
