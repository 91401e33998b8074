"""The open cell. Each keystroke goes straight to the document, so results, autosave and undo all keep up."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from core.tables.paste import settled
from ui.editor.model import Index, alignment
from ui.kit.numbers import system_decimal_mark
from ui.kit.theme import colours
from ui.kit.widgets import LineEdit
from ui.project.session import Document

_LEAVING_KEYS = (
    Qt.Key.Key_Return,
    Qt.Key.Key_Enter,
    Qt.Key.Key_Tab,
    Qt.Key.Key_Backtab,
    Qt.Key.Key_Up,
    Qt.Key.Key_Down,
)


class OpenCell(LineEdit):
    """It has nothing to write on closing. Any change to the document but its own closes it."""

    def __init__(self, parent: QWidget, document: Document, index: Index) -> None:
        super().__init__(parent)
        self._document = document
        self._column = document.layout.columns[index.column()]
        self._place = index.row(), self._column.name
        self._before = document.table.cell(*self._place)
        self.writing = False
        self.setText(self._before)
        self.setAlignment(alignment(self._column))
        self.setAccessibleName(f"Row {index.row() + 1}, {self._column.label}")
        self.textEdited.connect(self._type)

    def abandon(self) -> None:
        self._write(self._before)

    def _type(self, text: str) -> None:
        self._write(settled(text, self._column, system_decimal_mark()))

    def _write(self, text: str) -> None:
        self.writing = True
        self._document.edit_table(self._document.table.with_cells({self._place: text}), "Typing", self.spell)
        self.writing = False


class CellDelegate(QStyledItemDelegate):
    left_by = Signal(QKeyEvent)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return OpenCell(parent, self._document, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The open cell reads the document itself."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """It has written each key already."""

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, OpenCell) and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() == Qt.Key.Key_Escape:
                editor.abandon()
            elif event.key() in _LEAVING_KEYS:
                # Qt would close it later, from the event queue, and a fast typist's next key could land in it.
                self.closeEditor.emit(editor)
                self.left_by.emit(event)
                return True
        return super().eventFilter(editor, event)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """A wrong cell has an outline, which shows through a selection and needs no colour vision."""
        super().paint(painter, option, index)
        wrong = index.data(Qt.ItemDataRole.BackgroundRole) is not None
        if wrong or option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(colours().error if wrong else colours().accent)
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))
