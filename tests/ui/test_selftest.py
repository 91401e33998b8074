import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import resources
from core.reading.opening import STATISTICAL_SUFFIXES
from core.registry import ANALYSES
from core.result import Result, Value
from ui.app.selftest import Mismatch, check_figures

EXPECTED = tomllib.loads(resources.text("selftest", "expected.toml"))


def self_test(home, without=()):
    """In a process of its own, as it owns the application. None in sys.modules makes an import fail."""
    program = f"import sys; sys.modules.update(dict.fromkeys({without})); import main; sys.exit(main.main())"
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_")
    settings = {name: value for name, value in os.environ.items() if not name.startswith(screens)}
    return subprocess.run(
        [sys.executable, "-c", program, "--self-test"],
        cwd=Path(resources.__file__).parent.parent,
        env={**settings, "HOME": str(home), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


def test_it_passes_and_leaves_settings_and_drafts_alone(tmp_path):
    own = {
        tmp_path / ".config/Popdesk/Popdesk.conf": b"[view]\ntheme=dark\n",
        tmp_path / ".local/share/Popdesk/Popdesk/drafts/abandoned.popdesk": b"{}",
    }
    for path, content in own.items():
        path.parent.mkdir(parents=True)
        path.write_bytes(content)
    done = self_test(tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert all(f"ok      the {analysis.title} example" in done.stdout for analysis in ANALYSES.values())
    assert "ok      entering a questionnaire" in done.stdout
    files = (path for path in tmp_path.rglob("*") if path.is_file() and ".cache" not in path.parts)
    assert {path: path.read_bytes() for path in files} == own


def test_it_names_each_library_that_was_left_out(tmp_path):
    needed_by = {
        "scipy.special": "the Migration example",
        "charset_normalizer": "reading cp1251.csv",
        "python_calamine": "reading table.ods",
        "pyreadstat": "reading table.sas7bdat",
        "xlsxwriter": "writing workbook.xlsx",
    }
    done = self_test(tmp_path, tuple(needed_by))
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    for module, check in needed_by.items():
        assert any(check in line and module in line for line in done.stderr.splitlines())
    assert "ok      reading table.csv" in done.stdout


def test_it_says_so_when_the_window_cannot_open(tmp_path):
    done = self_test(tmp_path, ("PySide6.QtWidgets",))
    assert done.returncode == 1
    assert "the window: ModuleNotFoundError" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(("number", "digits"), [(1.16376, "1.1637"), (7.774e6, "7.78e6"), (None, "1"), (665, "664")])
def test_a_figure_must_round_to_its_digits(number, digits):
    check_figures(Result("", "", (Value("x", "", float(digits) * 1.00001),)), {"x": digits})
    with pytest.raises(Mismatch, match=f"should be {digits}"):
        check_figures(Result("", "", (Value("x", "", number),)), {"x": digits})


def test_no_expected_figure_or_statistical_reader_goes_untried():
    assert EXPECTED["figures"].keys() <= ANALYSES.keys()
    assert {Path(file).suffix for file in EXPECTED["samples"]["files"]} >= set(STATISTICAL_SUFFIXES)
