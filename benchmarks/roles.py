"""A change of role in the real window, on a simulated survey of 700,000 rows and 70 columns with a DHS design."""

import statistics
import sys
import time
from functools import partial

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.driving import drive, until_drawn
from benchmarks.measuring import Measurement, seconds
from core.survey.survey import Survey
from core.survey.variable import Variable

ROWS, COLUMNS = 700_000, 70
GROUPS = {"wealth": "5 groups within clusters", "state": "36 groups of whole strata"}
CHANGES = 4  # of each kind, and each to a variable that has not been used yet


def simulated(rows: int = ROWS) -> Survey:
    random = np.random.default_rng(1)
    clusters = np.arange(rows) // 25
    columns = {
        "migrants": random.negative_binomial(1, 0.6, rows),
        "v005": random.integers(200_000, 3_000_000, clusters[-1] + 1)[clusters],
        "v021": clusters,
        "v023": clusters // 20,
    }
    for at in range(CHANGES):
        columns[f"wealth{at}"] = random.integers(0, 5, rows)
        columns[f"state{at}"] = random.integers(0, 36, columns["v023"][-1] + 1)[columns["v023"]]
    variables = [Variable.of_numbers(name, values) for name, values in columns.items()]
    variables += [Variable.of_numbers(f"q{at}", random.integers(0, 9, rows)) for at in range(COLUMNS - len(columns))]
    return Survey("Simulated", tuple(variables))


def choose_group(window, name: str) -> None:
    window.tab.data.survey.form.field("group").widget.showPopup()
    QTest.keyClicks(QApplication.focusWidget(), name + "\r")
    until_drawn(window)
    if window.tab.chapter is None or dict(window.tab.document.state.dataset.roles)["group"] != name:
        raise RuntimeError(f"No result: {window.tab.results.summary.status.text()}")


def main() -> int:
    survey, figures = simulated(), []

    def script(window) -> None:
        QTest.qWaitForWindowActive(window)
        window.tab.analyse_survey(survey)
        until_drawn(window)
        for name, groups in GROUPS.items():
            start = time.process_time()
            times = [seconds(partial(choose_group, window, f"{name}{at}")) for at in range(CHANGES)]
            figures.append(Measurement(f"{groups}, median, s", statistics.median(times), most=0.5))
            figures.append(Measurement("    processor time, mean, s", (time.process_time() - start) / CHANGES))

    drive(script)
    print("From choosing a group until the result is painted", *figures, sep="\n")
    return not (figures and all(figure.met for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
