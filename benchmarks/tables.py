"""Time Tables beside R's svyby and svychisq, and on a large survey in the real window.

    python -m benchmarks.tables [FILE]

FILE is the Punjab 2014 survey, with the columns of PUNJAB. Without it, a simulated survey of the same size is used.
It needs a display. The exit status is 1 if a target is missed. Without R, it says what it left out.
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.driving import drive, until_drawn
from benchmarks.measuring import Measurement, least_time, report, seconds
from benchmarks.peers import in_r
from benchmarks.roles import ROWS, simulated
from core.crosstabs.analysis import ANALYSIS
from core.crosstabs.last_run import forget_last_run
from core.reading.opening import open_table
from core.result import Result
from core.roles.deriving import dataset_from
from core.survey.survey import Survey

PUNJAB = ("wealth", "rural", "division", "head_female", "head_education", "owns_land")
SIMULATED = ("wealth0", "wealth1", "wealth2", "wealth3", "q0", "q1")
DESIGN = {role: role for role in ("weight", "cluster", "stratum")}
LARGE = ("q0", "wealth0", "state0", "wealth1", "state1", "wealth2", "state2")


def like_punjab() -> Survey:
    survey = simulated(38_400)
    names = dict(zip(("v005", "v021", "v023"), DESIGN, strict=True))
    return replace(survey, variables=tuple(replace(v, name=names.get(v.name, v.name)) for v in survey.variables))


def tabulate(survey: Survey, names: tuple[str, ...], design: dict[str, str]) -> Result:
    """The first variable by the others, from reading the roles to the finished tables and figures."""
    forget_last_run()
    roles = {"column": names[0], "categories": names[0], "by": ",".join(names[1:]), **design}
    return ANALYSIS(dataset_from(survey, ANALYSIS.data, roles))


def beside_r(survey: Survey, names: tuple[str, ...]) -> list[Measurement]:
    ours = least_time(partial(tabulate, survey, names, DESIGN))
    figures = [Measurement("Popdesk, ms", 1000 * ours)]
    if printed := in_r("survey", Path(__file__).with_suffix(".R"), survey, *names):
        theirs, *numbers = printed
        result = tabulate(survey, names, DESIGN)
        cells, own = result.table("cells").records(), []
        for test in result.table("tests").records():
            own += [test["f"], sum(cell["se"] for cell in cells if cell["by"] == test["by"])]
        figures += [
            Measurement("R's svyby and svychisq, ms", 1000 * theirs),
            Measurement("    times Popdesk's", theirs / ours, least=20),
            Measurement("    F and errors differ by at most, parts in a million", 1e6 * _gap(own, numbers), most=1),
        ]
    return figures


def _gap(ours: list[float], theirs: list[float]) -> float:
    return float(np.max(np.abs(np.divide(ours, theirs) - 1)))


def growth() -> list[Measurement]:
    tenth, whole = (least_time(partial(tabulate, simulated(rows), LARGE, {}), rounds=3) for rows in (ROWS // 10, ROWS))
    return [
        Measurement("six background variables, s", whole),
        Measurement("    the time for a row, against 70,000 rows", whole / tenth / 10, most=1.5),
    ]


def tick(window, role: str, name: str) -> None:
    window.tab.data.survey.form.field(role).button.click()
    QTest.keyClicks(QApplication.focusWidget(), name + "\r")
    if popup := QApplication.activePopupWidget():
        popup.close()
    until_drawn(window)
    if window.tab.chapter is None or name not in dict(window.tab.document.state.dataset.roles)[role]:
        raise RuntimeError(f"No result: {window.tab.results.summary.status.text()}")


def redraws() -> list[Measurement]:
    survey, times = simulated(), []

    def script(window) -> None:
        QTest.qWaitForWindowActive(window)
        window.turn_to(ANALYSIS.name)
        window.tab.analyse_survey(survey)
        until_drawn(window)
        tick(window, "column", LARGE[0])
        window.tab.data.survey.form.ways("column").lists[LARGE[0]].setFocus()
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Down)  # as categories
        until_drawn(window)
        times.extend(seconds(partial(tick, window, "by", name)) for name in LARGE[1:])

    drive(script)
    return [Measurement(f"{name}, s", time, most=0.5) for name, time in zip(LARGE[1:], times, strict=True)]


def main(file: str = "") -> int:
    survey, names = (open_table(Path(file), {}).load(None), PUNJAB) if file else (like_punjab(), SIMULATED)
    return report(
        {
            f"{survey.size:,} households: {names[0]} by five variables": partial(beside_r, survey, names),
            f"{ROWS:,} rows in 28,000 clusters": growth,
            "In the window, from ticking one more variable until the result is painted": redraws,
        }
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
