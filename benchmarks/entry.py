"""Time each key while questionnaires are entered and verified in 50,000 simulated households.

They have 250,000 members and 21 formulas.

    python -m benchmarks.entry

It needs a display, and the window must keep the focus. The exit status is 1 if a target is missed.
"""

import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.driving import drive
from benchmarks.measuring import Measurement, seconds
from core.entry import templates
from core.entry.form import with_question
from core.project.file import save
from core.project.project import Project
from core.survey.definitions import Formula, Link
from core.survey.editing import with_cells
from core.survey.family import with_families, with_relative
from core.survey.rosters import parts_of_whole, with_parts
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import Variable
from ui.app.window import Window

RECORDS = 50_000
SIZE = 5  # members of each household
KEYED = 60
TARGET_MS = 30


def _filled(form: Survey, *columns: np.ndarray) -> list[Variable]:
    return [
        Variable.of_numbers(each.name, values, label=each.label, value_labels=each.value_labels, missing=each.missing)
        for each, values in zip(form.variables, columns, strict=True)
    ]


def simulated() -> Survey:
    """The household form with six more questions, one a name that differs in every record, and 1,000 corrections."""
    draw, rows, form = np.random.default_rng(1), np.arange(RECORDS), templates.households()
    village, serial, (members,) = 1 + rows // 100, 1 + rows % 100, form.related
    lines, ids = np.tile(np.arange(1, SIZE + 1), RECORDS), (village.repeat(SIZE), serial.repeat(SIZE))
    answers = (draw.integers(1, most + 1, len(lines)) for most in (2, 90, 2))
    form = with_parts(form, [replace(members, variables=tuple(_filled(members, *ids, lines, lines, *answers)))])
    variables = _filled(form, village, serial, draw.integers(1, 5, RECORDS), np.full(RECORDS, SIZE))
    variables += [
        Variable.of_texts("head", (f"Name {number}" for number in draw.permutation(RECORDS))),
        Variable.of_numbers("visit", draw.integers(19_000, 19_400, RECORDS), "date"),
        Variable.of_numbers("land", draw.exponential(2, RECORDS).round(2)),
        *(Variable.of_numbers(name, draw.integers(0, 9, RECORDS)) for name in ("rooms", "cattle", "earners")),
    ]
    survey = with_question(replace(form, variables=tuple(variables)), "earners", must="earners + migrants <= 2 * size")
    survey = corrected(survey, with_cells(survey, {(row, "rooms"): "9" for row in range(0, RECORDS, 50)}))
    marks = survey.marks.copy()
    marks["sitting"], marks["verified"] = 1 + rows // 200, draw.random(RECORDS) < 0.5
    marks["compared"] = 10 * marks["verified"]
    return survey.with_marks(marks)


def with_formulas(survey: Survey) -> list[Survey]:
    """It, its members and its linked villages. Its rules rest on all its formulas, which run up to five deep."""
    numbers = np.arange(1, 1001)
    villages = Survey(
        "Villages",
        (Variable.of_numbers("village", numbers), Variable.of_numbers("distance", numbers % 40)),
        formulas=(Formula("listed", "count(households)"),),
    )
    formulas = list(survey.formulas)
    for name in ("size", "land", "rooms", "cattle"):
        formulas += [
            Formula(f"{name}_each", f"{name} / size"),
            Formula(f"{name}_rounded", f"round(100 * {name}_each)"),
            Formula(f"{name}_band", f"bands({name}_rounded, 0, 50, 100)"),
            Formula(f"{name}_far", f"if(place.distance > 10, {name}_band, 0)"),
            Formula(f"{name}_usual", f"{name}_far <= 3 or {name} < 5"),
        ]
    link = Link(villages.id, (("village", "village"),), "place", "households")
    survey = with_relative(replace(survey, formulas=tuple(formulas), links=(link,)), villages)
    for name in ("size", "land", "rooms", "cattle"):
        survey = with_question(survey, name, should=f"{name}_usual")
    survey = with_question(survey, "earners", only_if="size_usual and cattle_usual", should="place.listed > 0")
    return with_families([*parts_of_whole(survey), villages])


def questionnaire(number: int) -> str:
    members = "".join(f"{line}\r1\r{10 * line}\r2\r" for line in range(1, SIZE + 1))
    return f"900\r{number}\r2\r{SIZE}\r{members}Head {number}\r25/3/2024\r1.5\r3\r2\r2\r"


def key_ms(key: str) -> tuple[float, float]:
    """Until the window has been painted: by the clock, and in processor time, which a busy machine inflates less."""
    clock, processor = time.perf_counter(), time.thread_time()
    QTest.keyClick(QApplication.focusWidget(), key)
    QApplication.processEvents()
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - clock), 1000 * (time.thread_time() - processor)


def measure(window: Window, path: Path) -> list[Measurement]:
    window.open(path)
    QTest.qWait(1000)  # for the focus to come back from the progress dialog
    QTest.qWaitForWindowActive(window)
    times: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for task, shortcut in (("entering", Qt.Key.Key_T), ("verifying", Qt.Key.Key_D)):
        QTest.keyClick(window, shortcut, Qt.KeyboardModifier.ControlModifier)
        QTest.qWait(100)
        for number in range(1, KEYED + 1):
            keys = questionnaire(number)
            for key in keys[:-1]:
                times["An Enter that checks an answer" if key == "\r" else "A character"].append(key_ms(key))
            times[f"The Enter that ends {task}"].append(key_ms(keys[-1]))
    survey = window.session.survey_document.survey
    if survey.size != RECORDS + KEYED or not survey.marks["verified"][RECORDS:].all():
        raise RuntimeError("The keys did not reach the form.")
    figures = []
    for label, taken in times.items():
        clock, processor = np.transpose(taken)
        figures += [
            Measurement(f"{label}: median, ms", np.median(clock), most=TARGET_MS),
            Measurement("  95th percentile", np.percentile(clock, 95), most=TARGET_MS),
            Measurement("  median processor time", np.median(processor)),
        ]
    return [
        *figures,
        Measurement("A plain repaint, ms", np.median([1000 * seconds(window.repaint) for _ in range(30)])),
    ]


def main() -> int:
    figures: list[Measurement] = []
    with tempfile.TemporaryDirectory() as folder:
        save(Project(surveys=tuple(with_formulas(simulated()))), path := Path(folder) / "simulated.popdesk")
        drive(lambda window: figures.extend(measure(window, path)))
    print(*figures, sep="\n")
    return 0 if figures and all(figure.met for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
