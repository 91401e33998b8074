"""Work off the interface thread, where a newer job supersedes an older one."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from core.problems import InputError
from core.progress import Cancelled, Progress
from ui.system.faults import report_fault

Work = Callable[[Progress], Any]

SLOW_MS = 250  # progress shown any sooner would only flicker
_QUICK_POLL_MS = 3
_SLOW_POLL_MS = 40


class _Job:
    def __init__(self, thread: ThreadPoolExecutor, work: Work) -> None:
        self.wanted = True
        self.share = 0.0
        self.started = time.monotonic()
        self.future: Future[Any] = thread.submit(work, self._progress)

    def _progress(self, share: float) -> None:
        if not self.wanted:
            raise Cancelled
        self.share = share


class Runner(QObject):
    """The worker is polled and never touches Qt, so a widget may go while its work is still running."""

    progressed = Signal(float)  # only once the work has proved slow
    finished = Signal(object)
    refused = Signal(InputError)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1)
        self._job: _Job | None = None
        self._poll = QTimer(self)
        self._poll.setTimerType(Qt.TimerType.PreciseTimer)
        self._poll.timeout.connect(self._look)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Work) -> None:
        self.cancel()
        self._job = _Job(self._thread, work)
        self._poll.start(_QUICK_POLL_MS)

    def cancel(self) -> None:
        self._poll.stop()
        if self._job:
            self._job.wanted = False
            self._job.future.cancel()
        self._job = None

    def wait(self) -> None:
        """Block until the thread has nothing left to do."""
        self._thread.submit(lambda: None).result()

    def _look(self) -> None:
        job = self._job
        if job and job.future.done():
            self.cancel()
            self._deliver(job.future)
        elif job and time.monotonic() - job.started > SLOW_MS / 1000:
            self._poll.setInterval(_SLOW_POLL_MS)
            self.progressed.emit(job.share)

    def _deliver(self, future: Future[Any]) -> None:
        match future.exception():
            case None:
                self.finished.emit(future.result())
            case InputError() as error:
                self.refused.emit(error)
            case fault:
                self.refused.emit(InputError(report_fault(fault)))
