"""The application, from its first window to its exit."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

import resources
from core import __version__
from ui.app.window import Window
from ui.kit.theme import Theme
from ui.system.faults import catch_faults

_FULL_EVERY = 10  # collections


class Application(QApplication):
    file_opened = Signal(object)  # macOS hands over a double-clicked file as an event, not as an argument

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def run_window(file: Path | None) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would notice Ctrl+C only inside some later slot
    application = start_application()
    window = Window(Theme(application))
    catch_faults()
    application.file_opened.connect(window.open_soon)
    application.commitDataRequest.connect(window.prepare_for_logout, Qt.ConnectionType.DirectConnection)
    window.show()
    QTimer.singleShot(0, window, lambda: _greet(window, file))
    return application.exec()


def start_application() -> Application:
    heard: list[str] = []
    qInstallMessageHandler(lambda kind, _, text: _note_or_exit(kind, text, heard))
    application = Application(["popdesk", *sys.orig_argv[1:]])  # macOS hands back as files those that Qt is not told of
    qInstallMessageHandler(None)
    application.setOrganizationName("Popdesk")
    application.setApplicationName("Popdesk")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("popdesk")
    application.setWindowIcon(QIcon(str(resources.path("icon.svg"))))
    _share_python_with_workers(application)
    return application


def _greet(window: Window, file: Path | None) -> None:
    if file:
        window.open(file)
    window.project.offer_recovery()


def _note_or_exit(kind: QtMsgType, text: str, heard: list[str]) -> None:
    """Qt aborts when it cannot reach a display, unless the process has left by the time that this returns."""
    if kind == QtMsgType.QtFatalMsg:
        cause = f" Qt says: {heard[0]}" if heard else ""
        print(
            f"Popdesk cannot open its window.{cause}\nTo work without one, see: popdesk run --help",
            file=sys.stderr,
            flush=True,
        )
        os._exit(2)
    heard.append(text)


def _share_python_with_workers(application: QApplication) -> None:
    # Painting calls back into Python hundreds of times, and each call may wait this long for a busy worker.
    # Windows would round a shorter wait down to none, and spin.
    sys.setswitchinterval(0.001)
    # A collection runs on whichever thread sets it off, and Qt's objects must die on this one.
    gc.disable()
    gc.freeze()
    timer = QTimer(application, interval=2000)
    timer.timeout.connect(_collect_if_due)
    timer.start()


def _collect_if_due() -> None:
    """As Python would: a full collection is slow enough to be felt, so it is rare."""
    young, _, old = gc.get_count()
    if young > gc.get_threshold()[0]:
        gc.collect(2 if old >= _FULL_EVERY else 1)
