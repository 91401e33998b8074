"""Where this user's settings, drafts and log are kept."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_elsewhere: Path | None = None


def data_folder() -> Path:
    return _elsewhere or Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))


def keep_in(folder: Path) -> None:
    """Keep them all in this folder instead, for a run that must leave the user's own alone."""
    global _elsewhere
    _elsewhere = folder
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
