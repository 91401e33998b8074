import os
import sys

import pytest

from core.problems import InputError
from ui.system.viewer import open_in_viewer, system_environment

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="xdg-open is Linux's")


def test_only_the_bundles_entries_leave_the_environment(tmp_path):
    bundle, neighbour = str(tmp_path / "app"), str(tmp_path / "application")
    given = {
        "LD_LIBRARY_PATH": os.pathsep.join([bundle, neighbour]),
        "LD_LIBRARY_PATH_ORIG": neighbour,
        "QT_PLUGIN_PATH": str(tmp_path / "app" / "plugins"),
        "_PYI_PARENT_PROCESS_LEVEL": "1",
        "DISPLAY": ":0",
        "EMPTY": "",
    }
    assert system_environment(given, bundle) == {"LD_LIBRARY_PATH": neighbour, "DISPLAY": ":0", "EMPTY": ""}


@pytest.fixture
def frozen(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "_MEIPASS", str(tmp_path / "_internal"), raising=False)
    monkeypatch.setenv("LD_LIBRARY_PATH", sys._MEIPASS)
    monkeypatch.setenv("PATH", str(tmp_path))


@on_linux
@pytest.mark.usefixtures("frozen")
def test_the_viewer_gets_the_file_and_no_library_path(qtbot, tmp_path):
    log, viewer, report = tmp_path / "log", tmp_path / "xdg-open", tmp_path / "-l'été $HOME.pdf"
    viewer.write_text(f'#!/bin/sh\necho "$1|${{LD_LIBRARY_PATH-unset}}" > "{log}"\n')
    viewer.chmod(0o755)
    open_in_viewer(report)
    qtbot.waitUntil(lambda: log.exists() and log.stat().st_size > 0)
    assert log.read_text(encoding="utf-8") == f"{report.resolve()}|unset\n"


@on_linux
@pytest.mark.usefixtures("frozen", "qapp")
def test_a_missing_viewer_is_reported(tmp_path):
    with pytest.raises(InputError, match=r"Saved .*report\.pdf.*no program"):
        open_in_viewer(tmp_path / "report.pdf")
