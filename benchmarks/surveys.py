"""Time a project that holds a simulated survey of 700,000 rows and 70 variables, and measure its memory.

    python -m benchmarks.surveys

It needs a display, and Linux for the memory. The exit status is 1 if a target is missed.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.measuring import Measurement, least_seconds, seconds
from core.project.draft import Draft, DraftOrigin
from core.project.file import load, read, save
from core.project.project import Project
from core.survey.editing import appended, with_cells, without_rows
from core.survey.survey import Survey
from core.survey.variable import Variable

ROWS, VARIABLES = 700_000, 70
FORM_ROWS, RECORDS = 50_000, 300


def simulated(rows: int, variables: int) -> Survey:
    """An ID, a weight, a cluster, twenty dates, and small codes. Random values compress worse than real ones."""
    random = np.random.default_rng(1)
    columns = [Variable.of_texts("id", (f"H{row:07}" for row in range(rows)))]
    for at, levels in enumerate([500_000, 30_000, *[400] * 20, *[8] * variables][: variables - 1]):
        columns.append(Variable.of_numbers(f"v{at}", random.integers(0, levels, rows)))
    return Survey("Simulated", tuple(columns))


def main() -> int:
    if sys.argv[1:]:  # a process of its own, so that its memory is the window's alone
        return report("In the window", in_the_window(Path(sys.argv[1])))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.popdesk")
        missed = report("The file and its draft", on_disk(path))
        return missed | subprocess.run([sys.executable, "-m", "benchmarks.surveys", path], check=False).returncode


def report(title: str, figures: list[Measurement]) -> int:
    print(title, *figures, sep="\n", flush=True)
    return int(not figures or not all(figure.met for figure in figures))


def on_disk(path: Path) -> list[Measurement]:
    project = Project(surveys=(survey := simulated(ROWS, VARIABLES),))
    arrays = {each.name: each.codes for each in survey.variables} | {"ids": survey["id"].levels.astype(str)}
    peer = path.with_suffix(".npz")
    saving, peer_saving = least_seconds(
        partial(save, project, path), partial(np.savez_compressed, peer, **arrays), rounds=1
    )
    opening, peer_opening = least_seconds(partial(load, path), lambda: dict(np.load(peer)), rounds=2)
    draft, saved = Draft(path.with_name("draft.popdesk")), read(path)._replace(project=project)
    edited = project.with_survey(with_cells(survey, {(5, "v30"): "9"}))
    drafting = seconds(partial(draft.write, edited, DraftOrigin(path, ""), saved))
    return [
        Measurement("the file, MB", path.stat().st_size / 1e6),
        Measurement("saving, seconds", saving),
        Measurement("    times numpy's savez_compressed", saving / peer_saving),
        Measurement("reading, seconds", opening),
        Measurement("    times numpy's load", opening / peer_opening),
        Measurement("the draft after one edit, kB", draft.path.stat().st_size / 1e3, most=100),
        Measurement("    ms", 1000 * drafting),
    ]


def in_the_window(path: Path) -> list[Measurement]:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from benchmarks.driving import drive

    figures = []

    def drawn(work) -> float:
        return seconds(lambda: (work(), QApplication.processEvents(), QApplication.processEvents()))

    def longest_pause(work) -> float:
        ticks, timer = [time.perf_counter()], QTimer(interval=10)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start()
        work()
        return max(after - before for before, after in pairwise([*ticks, time.perf_counter()]))

    def script(window) -> None:
        figures.append(
            Measurement("opening, until the sheet is drawn, seconds", drawn(partial(window.open, path)), most=5)
        )
        sheet, document = window.data_tab.sheet, window.data_tab.document
        bar = sheet.grid.verticalScrollBar()
        jumps = [drawn(partial(bar.setValue, row)) for row in range(1000, ROWS, ROWS // 30)]
        figures.append(
            Measurement("scrolling to a new screenful, median, ms", 1000 * statistics.median(jumps), most=100)
        )
        for label, work in {
            "sorting": partial(sheet.cells.sort_by, ("v0", False)),
            "selecting all": sheet.grid.selectAll,
            "editing a cell": partial(sheet.cells.write, {(3, 1): "0.5"}, "Edit"),
            "removing rows": lambda: document.correct(without_rows(document.survey, [1, 9000]), "Remove"),
            "undoing that": document.history.undo,
            "listing the variables": partial(window.data_tab.show_page, window.data_tab.variables),
        }.items():
            figures.append(Measurement(f"{label}, seconds", drawn(work)))
        figures.append(
            Measurement("the longest pause while saving, seconds", longest_pause(window.project.saver.save), most=0.5)
        )
        figures.append(Measurement("    and while opening again", longest_pause(partial(window.open, path)), most=0.5))
        figures.append(Measurement("peak memory, MB", megabytes("VmHWM"), most=1500))
        window.project.new()
        window.turn_to("migration")
        figures.extend(entering(document))

    drive(script)
    return figures if figures and "undo" in figures[-1].label else []


def entering(document) -> list[Measurement]:
    document.edit(simulated(FORM_ROWS, 12), "Import")
    document.flush()
    before, flushes = megabytes("VmRSS"), []
    for record in range(RECORDS):
        document.edit(
            appended(document.survey, [dict.fromkeys(document.survey.names, "3") | {"id": f"A{record}"}]), "Add"
        )
        flushes.append(seconds(document.flush))
    return [
        Measurement(f"a draft after a record is added to {FORM_ROWS:,}, median, ms", 1000 * statistics.median(flushes)),
        Measurement(f"MB more after {RECORDS} records, each with its undo", megabytes("VmRSS") - before, most=30),
    ]


def megabytes(kind: str) -> float:
    (line,) = (line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(kind))
    return int(line.split()[1]) / 1000


if __name__ == "__main__":
    sys.exit(main())
