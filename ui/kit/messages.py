"""Message boxes and tooltips. Their text is never markup, since it may quote the user's."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget


def tooltip(text: str) -> str:
    """Qt takes a tooltip for markup whenever it looks like some, and wraps only markup."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def show_problem(parent: QWidget | None, title: str, text: str) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, title, text)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, title: str, text: str, choices: Sequence[str], escape: str = "Cancel") -> str:
    """The choice that the user takes, without its & mark. The first is the default, and Esc gives `escape`."""
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    roles = [QMessageBox.ButtonRole.AcceptRole] + [QMessageBox.ButtonRole.DestructiveRole] * (len(choices) - 1)
    buttons = [box.addButton(choice, role) for choice, role in zip(choices, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(escape, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return clicked.text().replace("&", "") if clicked in buttons else escape


def confirm(parent: QWidget, title: str, text: str, go: str, stay: str) -> bool:
    """For a step that loses something, so that both Enter and Esc stay."""
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    going = box.addButton(go, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(stay, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is going


def _box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
