"""The dialog that lists the earlier saves, to open one or to delete some."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from core.notation.formats import COUNT
from core.problems import InputError
from core.project.backups import LAST_DAYS, LAST_SAVES, MOST_BYTES, Backup, Backups
from ui.kit.messages import confirm, show_problem
from ui.kit.widgets import RIGHT, column, label, lay_out, size_dialog

TITLE = "Earlier saves"

_Role = QDialogButtonBox.ButtonRole
_NUMBER_COLUMNS = (2, 3)


class BackupsDialog(QDialog):
    def __init__(self, parent: QWidget, backups: Backups, first: Sequence[Backup] = ()) -> None:
        """`first` are listed before the others."""
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self._backups, self._first = backups, first
        self._listed: list[Backup] = []
        self.list = QTreeWidget()
        self.list.setAccessibleName(TITLE)
        self.list.setRootIsDecorated(False)
        self.list.setAlternatingRowColors(True)
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.setHeaderLabels(["Project", "Copied at", "Keyed records", "Size (kB)"])
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._open = buttons.addButton("&Open", _Role.AcceptRole)
        self._delete = buttons.addButton("&Delete…", _Role.ResetRole)
        self._delete_all = buttons.addButton("Delete &All…", _Role.ResetRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._delete.clicked.connect(lambda: self._remove(self.chosen))
        self._delete_all.clicked.connect(lambda: self._remove(self._listed))
        self.list.itemDoubleClicked.connect(self.accept)
        self.list.itemSelectionChanged.connect(self._enable_buttons)
        about = label(
            f"If a project has keyed records, Popdesk keeps its last {LAST_SAVES} saves, and the last save of each of "
            f"its last {LAST_DAYS} days of work. They take at most {MOST_BYTES // 1_000_000} MB in all. "
            "An earlier save opens as a new project, and changes no file.",
            wrap=True,
        )
        self.place = label(
            f"These copies hold personal data, and are not encrypted. They are in this folder:\n{backups.folder}",
            "muted",
            wrap=True,
        )
        self.place.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        lay_out(self, column(about, self.list, self.place, buttons, spacing=8), 12)
        self._open.setDefault(True)
        size_dialog(self, 700, 440)
        self._fill()

    @property
    def chosen(self) -> list[Backup]:
        return [self._listed[self.list.indexOfTopLevelItem(item)] for item in self.list.selectedItems()]

    def _fill(self) -> None:
        self.list.clear()
        self._listed = sorted(self._backups.all(), key=lambda backup: backup not in self._first)
        for backup in self._listed:
            time, size = f"{backup.time:%Y-%m-%d %H:%M:%S}", COUNT(max(backup.size / 1000, 1))
            item = QTreeWidgetItem(self.list, [backup.project, time, COUNT(backup.records), size])
            for at in _NUMBER_COLUMNS:
                item.setTextAlignment(at, RIGHT)
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        selected = len(self.list.selectedItems())
        self._open.setEnabled(selected == 1)
        self._delete.setEnabled(selected > 0)
        self._delete_all.setEnabled(bool(self._listed))

    def _remove(self, backups: list[Backup]) -> None:
        text = f"Earlier saves to delete: {COUNT(len(backups))}. This cannot be undone. Your projects are not changed."
        if confirm(self, TITLE, text, "&Delete", "&Keep"):
            try:
                self._backups.delete(backups)
            except InputError as error:
                show_problem(self, TITLE, str(error))
            self._fill()


def choose_backup(parent: QWidget, backups: Backups, first: Sequence[Backup] = ()) -> Backup | None:
    dialog = BackupsDialog(parent, backups, first)
    chosen = dialog.chosen if dialog.exec() else []
    dialog.deleteLater()
    return chosen[0] if chosen else None
