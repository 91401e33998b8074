"""Start and close the window fifty times, and watch its memory over thousands of edits.

    python -m benchmarks.endurance

It needs Linux and a display. The exit status is 1 if an exit is not clean, or if memory grows.
"""

import gc
import random
import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.driving import drive, retype_last_digit, start_typing, until_drawn
from benchmarks.measuring import Measurement
from core.registry import ANALYSES
from ui.app.window import Window

STARTS = 50
EDITS = 1000
WARMING_EDITS = 200
MOST_GROWTH = 1  # MB, which is a kilobyte an edit


def main() -> int:
    if sys.argv[1:]:
        return drive(lambda window: close_at_random(window, int(sys.argv[1])))
    runs = [
        subprocess.run([sys.executable, "-m", __spec__.name, str(seed)], capture_output=True) for seed in range(STARTS)
    ]
    unclean = [run for run in runs if run.returncode or run.stderr]
    figures = [Measurement(f"of {STARTS} exits, those with an error or a message", len(unclean), most=0)]
    drive(lambda window: figures.extend(growth(window, name) for name in ANALYSES))
    print(*figures, *(run.stderr.decode() for run in unclean[:1]), sep="\n")
    return int(len(figures) <= len(ANALYSES) or not all(figure.met for figure in figures))


def close_at_random(window: Window, seed: int) -> None:
    """Two in three close in the middle of a long computation, and some of the rest before the first result."""
    long_work = [("migration", "bootstrap", "1000000"), ("sterilization", "simulated", "1000000"), None][seed % 3]
    if long_work:
        name, option, text = long_work
        window.turn_to(name)
        window.tab.parameters.set_option(option, text)
    loop = QEventLoop()
    QTimer.singleShot(random.Random(seed).randrange(600), loop.quit)
    loop.exec()


def growth(window: Window, name: str) -> Measurement:
    window.turn_to(name)
    until_drawn(window)
    start_typing(window)
    before, after = (megabytes_after(window, edits) for edits in (WARMING_EDITS, EDITS))
    return Measurement(f"{ANALYSES[name].title}, MB more after {EDITS:,} edits", after - before, most=MOST_GROWTH)


def megabytes_after(window: Window, edits: int) -> float:
    for turn in range(edits):
        retype_last_digit(window, turn)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the main event loop would
    gc.collect()
    (resident,) = (line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmRSS"))
    return int(resident.split()[1]) / 1000


if __name__ == "__main__":
    sys.exit(main())
