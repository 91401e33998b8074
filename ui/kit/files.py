"""Choosing files, starting from the last folder used."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

_FOLDER_KEY = "files/folder"


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    dialog = _dialog(parent, title, filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def ask_save_path(parent: QWidget, title: str, suggested_name: str, filters: Mapping[str, str]) -> Path | None:
    """`filters` maps suffixes to their labels. The path that comes back ends in one of them."""
    suffixes = {f"{label} (*.{suffix.lstrip('.')})": suffix.lstrip(".") for suffix, label in filters.items()}
    dialog = _dialog(parent, title, ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(suffixes.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(re.sub(r'[\\/:*?"<>|]', "-", suggested_name))
    path = _chosen(dialog)
    if path is None or path.suffix[1:].lower() in suffixes.values():
        return path
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    # The dialog asked about replacing another name than this one.
    return ask_save_path(parent, title, path.name, filters) if path.exists() else path


def _dialog(parent: QWidget, title: str, filters: str) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (str(QSettings().value(_FOLDER_KEY, documents)), documents, str(Path.home()))
    return QFileDialog(parent, title, next((folder for folder in folders if Path(folder).is_dir()), ""), filters)


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    QSettings().setValue(_FOLDER_KEY, str(path.parent))
    return path
