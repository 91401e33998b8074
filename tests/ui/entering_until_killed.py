"""Enters questionnaires in a real window, and never saves. test_entry_kills.py runs it, and kills it."""

import itertools
import sys
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest

from ui.app.startup import start_application
from ui.app.window import Window
from ui.kit.theme import Theme
from ui.system.storage import keep_in


def keys(records):
    """Each key, and after each record its number. One more record is left open."""
    for number in itertools.islice(itertools.count(1), records):
        size = 1 + number % 3
        members = "".join(f"{line}\r1\r{number % 100}\r2\r" for line in range(1, size + 1))
        yield from (*f"1\r{number}\r1\r{size}\r{members}", number)
    yield from (*"\r9000\r1\r2\r", *"1\r1\r45\r2\r", *"2\r2\r40", 0)


def main(project, records):
    keep_in(project.parent / "data")
    application = start_application()
    window = Window(Theme(application))
    window.show()
    window.open(project)
    QTest.qWaitForWindowActive(window)
    QTest.keyClick(window, Qt.Key.Key_T, Qt.KeyboardModifier.ControlModifier)
    waiting = keys(records)

    def press():
        if isinstance(key := next(waiting, None), int):
            print(key, flush=True)
        elif key:
            QTest.keyClick(application.focusWidget(), key)

    timer = QTimer(interval=1)
    timer.timeout.connect(press)
    timer.start()
    application.exec()


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
