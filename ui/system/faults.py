"""What happens to an exception that nothing expected: it is logged, and the window carries on."""

import sys
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from core.system.faults import log_fault
from ui.kit.messages import show_problem
from ui.system.storage import data_folder


def report_fault(error: BaseException) -> str:
    """Log the fault, and return what to tell the user."""
    return log_fault(error, data_folder() / "errors.log")


def catch_faults() -> None:
    showing = False

    def show(text: str) -> None:
        nonlocal showing
        show_problem(QApplication.activeWindow(), "Something went wrong", text)
        showing = False

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal showing
        text = report_fault(error)
        if not showing:  # a fault in painting would otherwise open boxes without end
            showing = True
            QTimer.singleShot(0, lambda: show(text))

    sys.excepthook = hook
