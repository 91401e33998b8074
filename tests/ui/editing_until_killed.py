"""Types and saves in a real window for ever. test_kills.py runs it, and kills it."""

import itertools
import sys
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest

from ui.app.startup import start_application
from ui.app.window import Window
from ui.kit.theme import Theme
from ui.system.storage import keep_in


def main(project, saves):
    keep_in(project.parent / "data")
    application = start_application()
    window = Window(Theme(application))
    window.show()
    window.open(project)
    window.turn_to("migration")
    QTest.qWaitForWindowActive(window)
    numbers = itertools.count(1)

    def edit():
        number = next(numbers)
        window.tab.data.editor.grid.go_to(0, 1)
        QTest.keyClick(application.focusWidget(), Qt.Key.Key_F2)
        QTest.keyClicks(application.focusWidget(), str(number))
        QTest.keyClick(application.focusWidget(), Qt.Key.Key_Return)
        if saves:
            QTest.keyClick(window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
        print(number, flush=True)

    timer = QTimer(interval=1)
    timer.timeout.connect(edit)
    timer.start()
    application.exec()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] == "saves")
