"""Time the window's start beside a bare PySide6 and pyqtgraph window, and its response to a key.

    python -m benchmarks.window

It needs a display, and the windows must keep the focus. The exit status is 1 if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import time
from functools import partial

from benchmarks.measuring import Measurement, least_seconds, report, seconds
from core.registry import ANALYSES

STARTS = 15
KEYS = 60

_ON_FIRST_PAINT = """
from PySide6.QtCore import QEvent, QObject, QTimer

class OnPaint(QObject):
    def __init__(self, widget, then):
        super().__init__(widget)
        self.then = then
        widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        if event.type() == QEvent.Type.Paint:
            widget.removeEventFilter(self)
            QTimer.singleShot(0, self.then)
        return False
"""
BARE = f"""{_ON_FIRST_PAINT}
from PySide6.QtWidgets import QApplication
import pyqtgraph

application = QApplication([])
plot = pyqtgraph.PlotWidget()
plot.plot([1, 3, 2])
OnPaint(plot.viewport(), lambda: (print(flush=True), application.quit()))
plot.showMaximized()
application.exec()
"""
POPDESK = f"""{_ON_FIRST_PAINT}
import main
from benchmarks.driving import QEventLoop, Window, drive, until_drawn

painted = []
show = Window.show
Window.show = lambda window: (OnPaint(window, lambda: painted.append(print(flush=True))), show(window))

def script(window):
    while not painted:
        QEventLoop().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    until_drawn(window)
    assert window.tab.chapter
    print(flush=True)

drive(script)
"""


def main() -> int:
    sections = {"Starting": starting, "Recomputing an example": recomputing, "From a key to redrawn results": typing}
    return report(sections)


def starting() -> list[Measurement]:
    turns = [(*seconds_to_lines(BARE), *seconds_to_lines(POPDESK)) for _ in range(STARTS)]
    bare, window, result = map(statistics.median, zip(*turns, strict=True))
    return [
        Measurement("a bare window, seconds", bare),
        Measurement("Popdesk's window, times the bare one", window / bare, most=1.3),
        Measurement("its first result, times the bare window", result / bare, most=2.5),
    ]


def seconds_to_lines(program: str) -> list[float]:
    cached = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}  # or the source would be compiled at every start
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, env=cached) as child:
        return [time.perf_counter() - start for _ in child.stdout]


def recomputing() -> list[Measurement]:
    return [
        Measurement(
            f"{analysis.title}, the slowest example, ms",
            1000 * max(least_seconds(*(partial(analysis, example) for example in analysis.examples))),
            most=100,
        )
        for analysis in ANALYSES.values()
    ]


def typing() -> list[Measurement]:
    from benchmarks.driving import drive, retype_last_digit, start_typing, until_drawn

    figures = []

    def script(window) -> None:
        for name, analysis in ANALYSES.items():
            window.turn_to(name)
            until_drawn(window)
            start_typing(window)
            times = [1000 * seconds(partial(retype_last_digit, window, turn)) for turn in range(KEYS)]
            repaint = 1000 * statistics.median(seconds(window.repaint) for _ in range(KEYS))
            median = statistics.median(times)
            figures.append(Measurement(f"{analysis.title}, median, ms", median, most=100))
            figures.append(Measurement("    the 95th percentile, ms", statistics.quantiles(times, n=20)[-1], most=100))
            figures.append(Measurement("    the median, times a plain repaint of the window", median / repaint))

    drive(script)
    return figures or [Measurement("the window could not be driven", 1, most=0)]


if __name__ == "__main__":
    sys.exit(main())
