"""Small pieces that the whole window is built from. `look` names a rule in resources/style.qss."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QScrollArea,
    QStyle,
    QStyleOptionComboBox,
    QStyleOptionFrame,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ui.kit.messages import tooltip

_W = TypeVar("_W", bound=QWidget)
_L = TypeVar("_L", bound=QBoxLayout)

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

STRETCH = None
"""Among the items of a row or column, the space that is left over."""

SEPARATOR = None
"""Among the entries of a menu, a dividing line."""


def styled(widget: _W, look: str) -> _W:
    widget.setProperty("look", look)
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet reads, which Qt does not notice by itself."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().polish(widget)


def label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never takes its text for markup."""
    made = styled(QLabel(), look)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    made.setText(text)
    return made


def say(shown: QLabel, text: str) -> None:
    """Set the text of a label that takes no room while it is blank."""
    shown.setText(text)
    shown.setVisible(bool(text))


def literal(text: str) -> str:
    """A user's text for a menu or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def action(
    parent: QObject,
    text: str,
    do: Callable[[], object],
    keys: str | QKeySequence.StandardKey = "",
    help: str = "",
) -> QAction:
    made = QAction(text, parent)
    made.setShortcuts([QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys))
    shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    made.setToolTip(tooltip(f"{help} ({shortcut})" if help and shortcut else help))
    made.triggered.connect(lambda: do())
    return made


def fill(menu: QMenu, entries: Iterable[QAction | QMenu | None]) -> QMenu:
    for old in menu.actions():  # PySide's clear() would disown the actions that live on elsewhere
        menu.removeAction(old)
        if old.isSeparator():
            old.deleteLater()
    for entry in entries:
        if entry is SEPARATOR:
            menu.addSeparator()
        else:
            menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)
    return menu


def live_menu(parent: QWidget, title: str, populate: Callable[[QMenu], object]) -> QMenu:
    """A menu whose entries are made each time that it opens."""
    menu = QMenu(title, parent)

    def refill() -> None:
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        populate(menu)

    menu.aboutToShow.connect(refill)
    return menu


def flat_button(text: str, does: QAction | QMenu) -> QToolButton:
    button = styled(QToolButton(), "flat")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if isinstance(does, QMenu):
        button.setMenu(does)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setText(f"{text} ▾")
    else:
        does.setIconText(text)
        button.setDefaultAction(does)
    return button


def row(*items: QWidget | QLayout | None, spacing: int = 6) -> QHBoxLayout:
    return _boxed(QHBoxLayout(), items, spacing)


def column(*items: QWidget | QLayout | None, spacing: int = 6) -> QVBoxLayout:
    return _boxed(QVBoxLayout(), items, spacing)


def _boxed(box: _L, items: Iterable[QWidget | QLayout | None], spacing: int) -> _L:
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(spacing)
    for item in items:
        if item is STRETCH:
            box.addStretch()
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box


def lay_out(widget: QWidget, layout: QLayout, across: int = 0, down: int | None = None) -> None:
    """Give the widget its layout, with these margins."""
    down = across if down is None else down
    layout.setContentsMargins(across, down, across, down)
    widget.setLayout(layout)


def size_dialog(dialog: QWidget, width: int, height: int) -> None:
    """As asked, or as much of that as the screen has room for."""
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() * 0.9))


class Card(QFrame):
    """One of the window's panes."""

    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")


class Scrolled(QScrollArea):
    """Shows all of its content if there is room, and otherwise scrolls up and down."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        styled(self, "bare")
        self._content = styled(content, "bare")
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def sizeHint(self) -> QSize:
        hint = self._content.sizeHint()
        return QSize(hint.width(), max(self._content.heightForWidth(self.viewport().width()), 0) or hint.height())

    def minimumSizeHint(self) -> QSize:
        width = self._content.minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width()
        return QSize(width, min(self.sizeHint().height(), 3 * self.fontMetrics().height()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.updateGeometry()
        return super().eventFilter(watched, event)


def offers_undo_key(event: QEvent) -> bool:
    """Whether Qt is asking a field if it wants Undo or Redo for itself, before the window gets it."""
    if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
        return False
    return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)


class LineEdit(QLineEdit):
    """Leaves undo and redo to the window, whose history already holds every keystroke."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.spell = object()  # shared by the keys of one visit, which undo as one
        self.editingFinished.connect(self._end_spell)

    def _end_spell(self) -> None:
        self.spell = object()

    def event(self, event: QEvent) -> bool:
        if offers_undo_key(event):
            return False
        return super().event(event)

    def show_text(self, text: str) -> None:
        """Set the text without moving the cursor of someone who has just typed it."""
        if text != self.text():
            self.setText(text)
            if not self.hasFocus():
                self.setCursorPosition(0)


class LongLineEdit(LineEdit):
    """Ends in an ellipsis, until it is entered, when its text is longer than the box."""

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(6, 0, -6, 0)
        short = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
        if self.hasFocus() or short == self.text():
            super().paintEvent(event)
            return
        self.initStyleOption(frame := QStyleOptionFrame())
        with QPainter(self) as painter:
            self.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelLineEdit, frame, painter, self)
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, short)


class ComboBox(QComboBox):
    """Takes the width that it is given, and is not changed by a wheel that is scrolling past it."""

    closed = Signal()  # its list

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(20)

    def offer(self, choices: dict[str, str], chosen: str) -> None:
        """`choices` maps names to labels."""
        if list(choices.items()) != [(self.itemData(at), self.itemText(at)) for at in range(self.count())]:
            self.clear()
            for name, text in choices.items():
                self.addItem(text, name)
        self.setCurrentIndex(max(self.findData(chosen), 0))

    def hidePopup(self) -> None:
        was_open = self.view().isVisible()
        super().hidePopup()
        if was_open:
            self.closed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long name off without an ellipsis."""
        self.initStyleOption(look := QStyleOptionComboBox())
        style, control = self.style(), QStyle.ComplexControl.CC_ComboBox
        room = style.subControlRect(control, look, QStyle.SubControl.SC_ComboBoxEditField, self).width() - 4
        look.currentText = self.fontMetrics().elidedText(look.currentText, Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            style.drawComplexControl(control, look, painter, self)
            style.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, look, painter, self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
