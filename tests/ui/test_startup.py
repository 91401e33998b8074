import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer

from ui.system.faults import catch_faults

ROOT = Path(__file__).parents[2]

QUITTING_IN_MID_BOOTSTRAP = """
import sys
from ui.app import startup

def greet(window, file):
    window.tab.parameters.set_option("bootstrap", "1000000")
    window.session.history.setClean()
    window.tab.runner.progressed.connect(window.close)

startup._greet = greet
sys.exit(startup.run_window(None))
"""
STARTING = """
import sys
from ui.app import startup

application = startup.start_application()
window = startup.Window(startup.Theme(application))
assert not {"ui.tab", "core.migration"} & set(sys.modules)
window.tab
print(application.arguments()[-1], sys.getswitchinterval(), " ".join(sys.modules), sep="\\n")
"""


def run(arguments, folder, **settings):
    kept = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    settings = {**kept, "XDG_CONFIG_HOME": str(folder), "XDG_DATA_HOME": str(folder), **settings}
    return subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=settings, capture_output=True, text=True, timeout=60
    )


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("settings", [{}, {"QT_QPA_PLATFORM": "no such platform"}])
def test_with_no_display_it_points_to_run_and_does_not_abort(tmp_path, settings):
    done = run(["main.py"], tmp_path, **settings)
    assert done.returncode == 2
    assert "popdesk run" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_window_does_not_wait_for_the_slow_libraries(tmp_path):
    done = run(["-c", "import sys, ui.app.startup; print(*sys.modules)"], tmp_path)
    assert "ui.app.window" in done.stdout.split()
    assert not {"pyqtgraph", "scipy.special", "scipy.linalg", "pyreadstat", "xlsxwriter"} & set(done.stdout.split())


def test_the_window_opens_with_one_analysis_and_tells_qt_its_arguments(tmp_path):
    done = run(["-c", STARTING, "a b.popdesk"], tmp_path, QT_QPA_PLATFORM="offscreen")
    argument, interval, modules = done.stdout.splitlines()
    assert (argument, float(interval) >= 0.001) == ("a b.popdesk", True)  # Windows counts in whole milliseconds
    assert "core.migration" in modules.split()
    assert not {"core.fertility", "core.campaign", "core.sterilization", "ui.survey"} & set(modules.split())


def test_closing_in_mid_computation_exits_cleanly(tmp_path):
    done = run(["-c", QUITTING_IN_MID_BOOTSTRAP], tmp_path, QT_QPA_PLATFORM="offscreen")
    assert done.returncode == 0
    assert "Traceback" not in done.stderr


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_told_plainly_with_the_work_kept(user, monkeypatch, data_folder):
    def read(box):
        assert box.text().startswith("Popdesk met a fault of its own")
        box.accept()

    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    catch_faults()
    user.type("9")
    user.answering(lambda: QTimer.singleShot(0, lambda: 1 / 0), read)
    assert "ZeroDivisionError" in (data_folder / "errors.log").read_text(encoding="utf-8")
    assert user.rows[0] == ["9", "401"]
