"""The two commands that choose what to import. The dialog is not loaded until one is used."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QWidget

from ui.kit.widgets import action


def import_commands(
    parent: QWidget, what: str, take: Callable[[Path | str], None], announce: Callable[[str], None]
) -> tuple[QAction, QAction]:
    """From a file, and from the clipboard."""

    def from_file() -> None:
        from ui.importing.dialog import ask_file

        if path := ask_file(parent):
            take(path)

    def from_clipboard() -> None:
        if (text := QGuiApplication.clipboard().text()).strip():
            take(text)
        else:
            announce("The clipboard holds no text. Copy a table first.")

    return (
        action(parent, f"&Import {what.capitalize()}…", from_file, "Ctrl+I", f"Read a {what} from a file"),
        action(parent, "Import from &Clipboard…", from_clipboard, "Ctrl+Shift+V"),
    )
