"""The program is killed while questionnaires are entered. POPDESK_KILLS=200 gives the long trial."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from core.entry import templates
from core.entry.answers import answers_in
from core.project.draft import Draft
from core.project.file import save
from core.project.project import Project
from core.survey.rosters import parts_of_whole

HERE = Path(__file__).parent


def killed(folder, records, once_it_says, after_seconds):
    """The number of the last record that it finished."""
    save(Project().with_surveys(parts_of_whole(templates.households())), folder / "a.popdesk")
    command = [sys.executable, HERE / "entering_until_killed.py", folder / "a.popdesk", str(records)]
    settings = {**os.environ, "PYTHONPATH": str(HERE.parent.parent)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=settings, text=True) as child:
        try:
            assert f"{once_it_says}\n" in child.stdout
            time.sleep(after_seconds)
        finally:
            child.kill()
        return int([once_it_says, *child.stdout.read().split()][-1])


def rows(survey):
    return [" ".join(answers_in(survey, row).values()) for row in range(survey.size)]


@pytest.mark.parametrize("seed", range(int(os.environ.get("POPDESK_KILLS", "3"))))
def test_a_kill_loses_no_finished_record(tmp_path, seed):
    last = killed(tmp_path, 8000, 1, random.Random(seed).uniform(0, 0.6))
    (draft,) = tmp_path.glob("data/drafts/*.popdesk")
    survey, members = Draft(draft).read().surveys
    assert survey.size in (last, last + 1)
    sizes = {number: 1 + number % 3 for number in range(1, survey.size + 1)}
    assert rows(survey) == [f"1 {number} 1 {size}" for number, size in sizes.items()]
    assert rows(members) == [
        f"1 {number} {line} {line} 1 {number % 100} 2" for number, size in sizes.items() for line in range(1, size + 1)
    ]


def test_the_open_record_is_back_where_it_was_a_second_before_the_kill(user, tmp_path):
    killed(tmp_path, 1, 0, 1)
    user.answering(lambda: user.menu("File", "Recover"), "Recover")
    user.type("\n1\n")
    households, members = user.window.session.project.surveys
    assert rows(households) == ["1 1 1 2", "1 9000 1 2"]
    assert rows(members)[2:] == ["1 9000 1 1 1 45 2", "1 9000 2 2 2 40 1"]
