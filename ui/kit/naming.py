"""Asking for a name or two."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from ui.kit.widgets import label


def ask_name(parent: QWidget, title: str, suggested: str) -> str:
    """Blank if the user cancels."""
    return next(iter(ask_names(parent, title, {"Name": suggested})), "")


def ask_names(parent: QWidget, title: str, suggested: Mapping[str, str], advice: str = "") -> list[str]:
    """One for each label in `suggested`, or none if the user cancels."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(52 * dialog.fontMetrics().horizontalAdvance("0"))
    form = QFormLayout(dialog)
    if advice:
        form.addRow(label(advice, wrap=True))
    fields = [QLineEdit(name) for name in suggested.values()]
    for text, field in zip(suggested, fields, strict=True):
        form.addRow(text, field)
    fields[0].selectAll()
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    form.addRow(buttons)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    names = [" ".join(field.text().split()) for field in fields] if dialog.exec() else []
    dialog.deleteLater()
    return names
