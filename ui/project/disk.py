"""Reading and writing project files while the user waits."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from core.problems import InputError, quoted
from core.progress import unwatched
from core.project import file as project_file
from core.project.project import Project
from ui.system.progress import wait_for
from ui.system.runner import Work

_QUICK_CELLS, _QUICK_BYTES = 1_000_000, 500_000  # up to these, a progress dialog would only flicker


def reading(parent: QWidget, work: Work, name: str, *files: Path) -> Any:
    """The result of work that reads these files. Raises its InputError, or Cancelled."""
    size = 0
    for file in files:
        with suppress(OSError):
            size += file.stat().st_size
    return wait_for(parent, f"Reading {quoted(name)}…", work) if size > _QUICK_BYTES else work(unwatched)


def writing(parent: QWidget, work: Work, name: str, project: Project) -> Any:
    """The result of work that writes this project. Raises its InputError, or Cancelled."""
    return wait_for(parent, f"Saving {quoted(name)}…", work) if project.cells > _QUICK_CELLS else work(unwatched)


def project_in(parent: QWidget, path: Path | None) -> Project | None:
    """None if there is no such file, or it cannot be read. Raises Cancelled."""
    with suppress(InputError):
        if path:
            project: Project = reading(parent, partial(project_file.load, path), path.name, path)
            return project
    return None
