"""A list of names with their labels, under a box that searches it. It is quick with thousands."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QCloseEvent, QColor, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QFrame, QHeaderView, QLineEdit, QTableView, QWidget

from core.formulas.computing import with_computed
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import action, column, flat_button, label, lay_out, row

_Index = QModelIndex | QPersistentModelIndex
_Key, _Role = Qt.Key, Qt.ItemDataRole

_ROOT = QModelIndex()
_MOVING = (_Key.Key_Up, _Key.Key_Down, _Key.Key_PageUp, _Key.Key_PageDown)
_MOST_NAME = 26  # characters
_MOST_ANSWERS = 2000


class Item(NamedTuple):
    name: str
    label: str = ""


def described(variable: Variable, name: str = "") -> str:
    """Its name, or this one, and its label if that says more."""
    name = name or variable.name
    return name if variable.label.casefold() in ("", name.casefold()) else f"{name}: {variable.label}"


def items_of(survey: Survey) -> list[Item]:
    return [Item(variable.name, variable.label) for variable in with_computed(survey).variables]


def answer_items(variable: Variable) -> list[Item]:
    """The answers that rows have, without the missing codes."""
    given = [level for level, count in enumerate(variable.counts[:_MOST_ANSWERS]) if count]
    texts = (variable.level_text(level) for level in given if not variable.missing_levels[level])
    return [Item(text, variable.value_labels.get(text, "")) for text in texts]


class _Model(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.items: list[Item] = []
        self.ticked: Collection[str] | None = None

    def show_items(self, items: list[Item]) -> None:
        self.beginResetModel()
        self.items = items
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(Item._fields)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        item, first = self.items[index.row()], index.column() == 0
        if role == _Role.DisplayRole:
            return item[index.column()]
        if role == _Role.CheckStateRole and first and self.ticked is not None:
            return Qt.CheckState.Checked if item.name in self.ticked else Qt.CheckState.Unchecked
        if role == _Role.ForegroundRole and not first:
            return QColor(colours().muted)
        return tooltip(": ".join(filter(None, item))) if role == _Role.ToolTipRole else None


class VariablePicker(QFrame):
    picked = Signal(str)  # a name, in a list without ticks
    ticks_changed = Signal(list)  # the names that are to be ticked, in the order in which they were

    def __init__(self, name: str, *, ticks: bool = False) -> None:
        super().__init__()
        self._all: list[Item] = []
        self._ticked: list[str] = []
        self._ticks = ticks
        self._model = _Model(self)
        self.search = QLineEdit(placeholderText="Search names and labels")
        self.search.setAccessibleName(f"Search: {name}")
        self.view = QTableView()
        self.view.setAccessibleName(name)
        self._build()
        self.search.textChanged.connect(self._filter)
        self.view.clicked.connect(self._take)
        self.search.installEventFilter(self)
        self.view.installEventFilter(self)

    @property
    def shown(self) -> list[str]:
        return [item.name for item in self._model.items]

    def show_items(self, items: Iterable[Item], current: str = "") -> None:
        self._all = list(items)
        longest = max((item.name for item in self._all), key=len, default="")[:_MOST_NAME]
        self._filter()
        self.view.setColumnWidth(0, self.fontMetrics().horizontalAdvance(longest + "0" * 7))
        self.view.setColumnHidden(1, not any(item.label for item in self._all))
        if current in self.shown:
            self.view.selectRow(self.shown.index(current))

    def show_ticked(self, names: Iterable[str]) -> None:
        self._ticked = list(names)
        self._model.ticked = set(self._ticked)
        self._count.setText(f"{len(self._ticked):,} of {len(self._all):,}")
        self.view.viewport().update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The list is worked from the search box too, so that typing and choosing need no change of focus."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        if event.key() in (_Key.Key_Return, _Key.Key_Enter) or (watched is self.view and event.key() == _Key.Key_Space):
            self._take(self.view.currentIndex())
            self.search.selectAll()
            return True
        if watched is self.search and event.key() in _MOVING:
            QApplication.sendEvent(self.view, event)
            return True
        return False

    def _build(self) -> None:
        view = self.view
        view.setModel(self._model)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setTabKeyNavigation(False)
        view.setShowGrid(False)
        view.setWordWrap(False)
        for header in (view.horizontalHeader(), view.verticalHeader()):
            header.hide()
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.horizontalHeader().setStretchLastSection(True)
        view.verticalHeader().setMinimumSectionSize(0)
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        top = row(self.search, spacing=2)
        if self._ticks:
            self._count = label("", "muted")
            every = action(self, "All", lambda: self._tick(self.shown, True), help="Tick all that the search shows")
            none = action(self, "None", lambda: self._tick(self.shown, False), help="Untick all that the search shows")
            for widget in (flat_button("All", every), flat_button("None", none), self._count):
                top.addWidget(widget)
        lay_out(self, column(top, view, spacing=3))

    def _filter(self) -> None:
        """Names that begin as the search does come first."""
        text = self.search.text().casefold().strip()
        found = [item for item in self._all if all(word in " ".join(item).casefold() for word in text.split())]
        found.sort(key=lambda item: (item.name.casefold() != text, not item.name.casefold().startswith(text)))
        self._model.show_items(found)
        self.view.selectRow(0)

    def _take(self, index: _Index) -> None:
        if not index.isValid():
            return
        name = self._model.items[index.row()].name
        if self._ticks:
            self._tick([name], name not in self._ticked)
        else:
            self.picked.emit(name)

    def _tick(self, names: list[str], on: bool) -> None:
        ticked = dict.fromkeys(self._ticked, True) | dict.fromkeys(names, on)
        self.ticks_changed.emit([name for name in ticked if ticked[name]])


class Popup(VariablePicker):
    """A listing that drops down from a field."""

    def __init__(self, field: QWidget, items: Iterable[Item], current: str = "", *, ticks: bool = False) -> None:
        super().__init__(field.accessibleName(), ticks=ticks)
        self._field = field
        self.setParent(field, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)  # or a click on the field would open it again
        self.setContentsMargins(4, 4, 4, 4)
        self.setFrameStyle(QFrame.Shape.Box)
        self.picked.connect(self.close)
        self.show_items(items, current)
        height = (min(len(self._all), 14) + 2) * self.view.verticalHeader().defaultSectionSize() + 4
        labelled = not self.view.isColumnHidden(1)
        self.resize(max(field.width(), (68 if labelled else 44) * self.fontMetrics().horizontalAdvance("0")), height)
        room, corner = field.screen().availableGeometry(), field.mapToGlobal(field.rect().bottomLeft())
        self.move(min(corner.x(), room.right() - self.width()), min(corner.y(), room.bottom() - self.height()))
        self.show()
        self.view.scrollTo(self.view.currentIndex(), QAbstractItemView.ScrollHint.PositionAtCenter)
        self.search.setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._field.activateWindow()  # on some platforms a popup takes that away
        self._field.setFocus()
