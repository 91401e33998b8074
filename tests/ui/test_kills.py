"""The program is killed at random moments. POPDESK_KILLS=200 gives the long trial."""

import os
import random
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from core.notation.table import Table
from core.project.file import load, save
from core.project.state import new_project

HERE = Path(__file__).parent


def start(path, mode):
    """A window that has made its first edit, to a project that is large enough to be slow to save."""
    project = dict(new_project())
    fertility = project["fertility"]
    table = Table.of(fertility.dataset.table.columns, ((2 + row / 1e4, 1) for row in range(5000)))
    project["fertility"] = fertility.with_dataset(replace(fertility.dataset, table=table))
    save(project, path)
    command = [sys.executable, HERE / "editing_until_killed.py", path, mode]
    settings = {**os.environ, "PYTHONPATH": str(HERE.parent.parent)}
    child = subprocess.Popen(command, stdout=subprocess.PIPE, env=settings, text=True)
    assert child.stdout.readline() == "1\n"
    return child, project


def kill(child):
    """The last edit that it finished."""
    child.kill()
    with child:
        return int(["1", *child.stdout.read().split()][-1])


@pytest.mark.parametrize("seed", range(int(os.environ.get("POPDESK_KILLS", "5"))))
def test_a_kill_while_editing_and_saving_leaves_the_last_save_whole(tmp_path, seed):
    child, before = start(tmp_path / "a.popdesk", "saves")
    time.sleep(random.Random(seed).uniform(0, 0.4))
    last = kill(child)
    after = load(tmp_path / "a.popdesk")
    assert after["migration"].dataset.table.cell(0, "households") in (str(last), str(last + 1))
    assert after["fertility"] == before["fertility"]
    assert all(load(draft)["fertility"] == before["fertility"] for draft in tmp_path.glob("data/drafts/*.popdesk"))


def test_the_work_of_two_killed_windows_is_offered_back(user, tmp_path, data_folder):
    children = [start(tmp_path / name, "never saves")[0] for name in ("a.popdesk", "b.popdesk")]
    try:
        user.wait_until(lambda: len(list(data_folder.glob("drafts/*.popdesk"))) == 2)
        assert not user.window.project.offer_recovery()
    finally:
        for child in children:
            kill(child)
    recovered = set()
    for _ in children:
        user.answering(lambda: user.menu("File", "Recover"), "Recover")
        assert user.window.isWindowModified()
        typed = user.rows[0]
        user.press("Ctrl+S")
        assert list(load(user.window.session.path)["migration"].dataset.table.rows[0]) == typed
        recovered.add(user.window.session.path.name)
    assert recovered == {"a.popdesk", "b.popdesk"}
    user.wait_until(lambda: not list(data_folder.glob("drafts/*.popdesk")))
