"""Showing slow work."""

from typing import Any

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from core.problems import InputError
from core.progress import Cancelled
from ui.system.runner import Runner, Work


class ProgressBar(QProgressBar):
    def __init__(self) -> None:
        super().__init__()
        self.setRange(0, 1000)
        self.setTextVisible(False)
        self.setAccessibleName("Progress")

    def show_share(self, share: float) -> None:
        self.setValue(round(share * self.maximum()))
        self.show()


def wait_for(parent: QWidget, text: str, work: Work) -> Any:
    """The result of work that the user has to wait for. Raises its InputError, or Cancelled."""
    dialog = QProgressDialog(text, "Cancel", 0, 0, parent)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setBar(bar := ProgressBar())
    loop, runner = QEventLoop(), Runner(dialog)
    outcome: list[Any] = []
    for ended in (runner.finished, runner.refused):
        ended.connect(outcome.append)
        ended.connect(loop.quit)
    runner.progressed.connect(bar.show_share)
    dialog.canceled.connect(loop.quit)
    runner.start(work)
    dialog.show()
    loop.exec()
    runner.cancel()
    dialog.reset()
    dialog.deleteLater()
    if not outcome:
        raise Cancelled
    if isinstance(outcome[0], InputError):
        raise outcome[0]
    return outcome[0]
