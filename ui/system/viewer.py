"""Handing a file to the system's viewer, from outside the frozen build's libraries."""

import contextlib
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from PySide6.QtCore import QProcess, QProcessEnvironment, QUrl
from PySide6.QtGui import QDesktopServices

from core.problems import InputError, quoted


def open_in_viewer(path: Path) -> None:
    """Raises InputError if the system has nothing to open it with."""
    url = QUrl.fromLocalFile(path.resolve())
    bundle = getattr(sys, "_MEIPASS", None)
    if bundle is None:
        started = QDesktopServices.openUrl(url)
    elif sys.platform == "win32":
        with _outside_windows_bundle(bundle):
            started = QDesktopServices.openUrl(url)
    else:
        started = _start_outside(bundle, "open" if sys.platform == "darwin" else "xdg-open", url.toLocalFile())
    if not started:
        raise InputError(f"Saved {quoted(path.name, 80)}, but found no program to show it. Open it from its folder.")


def system_environment(environment: Mapping[str, str], bundle: str) -> dict[str, str]:
    """The environment without the frozen build's paths, which would make a viewer load our libraries."""
    cleaned = {}
    for name, value in environment.items():
        kept = [entry for entry in value.split(os.pathsep) if not Path(entry).is_relative_to(bundle)]
        if kept and not name.startswith("_PYI_") and name != "LD_LIBRARY_PATH_ORIG":
            cleaned[name] = os.pathsep.join(kept)
    return cleaned


def _start_outside(bundle: str, program: str, argument: str) -> bool:
    process, environment = QProcess(), QProcessEnvironment()
    for name, value in system_environment(os.environ, bundle).items():
        environment.insert(name, value)
    process.setProcessEnvironment(environment)
    process.setProgram(program)
    process.setArguments([argument])
    return bool(process.startDetached())


if sys.platform == "win32":
    import ctypes

    @contextlib.contextmanager
    def _outside_windows_bundle(bundle: str) -> Iterator[None]:
        """Windows' shell takes no environment: a viewer inherits ours, and our folder for libraries too."""
        ours, theirs = dict(os.environ), system_environment(os.environ, bundle)
        for name in ours.keys() - theirs.keys():
            del os.environ[name]
        os.environ.update(theirs)
        ctypes.windll.kernel32.SetDllDirectoryW(None)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetDllDirectoryW(bundle)
            os.environ.update(ours)
