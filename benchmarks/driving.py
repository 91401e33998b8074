"""The real program in this process, with a script to work it, and settings and drafts of its own."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.options import NumberOption
from ui.app import startup
from ui.app.window import Window
from ui.system.storage import keep_in


def drive(script: Callable[[Window], object]) -> int:
    """Start as main.py does, run the script once the event loop has begun, and give the exit status."""

    def greet(window: Window, file: Path | None) -> None:
        sys.excepthook = sys.__excepthook__
        try:
            script(window)
        finally:
            window.session.history.setClean()
            window.close()

    with tempfile.TemporaryDirectory() as folder:
        keep_in(Path(folder))
        startup._greet = greet
        return startup.run_window(None)


def until_drawn(window: Window) -> None:
    """Until the tab's result has been painted."""
    if window.tab.busy:
        loop = QEventLoop()
        window.tab.settled.connect(loop.quit)
        loop.exec()
        window.tab.settled.disconnect(loop.quit)
    for _ in range(3):  # a new result lays the panes out again before they paint
        QApplication.processEvents()


def start_typing(window: Window) -> None:
    """Open the second column's last cell or, in a tab with no table, enter its first parameter."""
    tab = window.tab
    QTest.qWaitForWindowActive(window)
    if rows := len(tab.document.table.rows):
        tab.data.editor.grid.setFocus()
        tab.data.editor.grid.go_to(rows - 1, 1)
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_F2)
    else:
        first = next(option for option in tab.document.analysis.options if isinstance(option, NumberOption))
        tab.parameters.form.field(first.name).widget.setFocus()


def retype_last_digit(window: Window, turn: int) -> None:
    field = QApplication.focusWidget()
    field.setSelection(len(field.text()) - 1, 1)
    QTest.keyClick(field, str(3 + turn % 5))
    until_drawn(window)
    if window.tab.chapter is None:
        raise RuntimeError(f"No result: {window.tab.results.summary.status.text()}")
