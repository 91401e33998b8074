"""Tallying from paper forms: one key for each household."""

import time
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit

from core.entry.typed.tally import TallySheet
from core.notation.table import Table
from core.problems import InputError
from ui.editor.grid import EditorGrid
from ui.kit.widgets import LineEdit, column, label, lay_out, restyle, say, styled
from ui.project.session import Document

_SHOWN_ENTRIES = 14
_QUICK_SECONDS = 1.0  # between the keys of what may be one number
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_HELP = "Each digit adds one household. For 10 or more, type + and the number, then Enter. Backspace takes one back."


@dataclass(frozen=True)
class _Entry:
    value: int
    before: Table
    after: Table


class _Keys(LineEdit):
    """Shows the last entries, and hands on every key that would have changed them."""

    pressed = Signal(QKeyEvent)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.pressed.emit(event)


class TallyStrip(QFrame):
    ended = Signal()

    def __init__(self, document: Document, grid: EditorGrid) -> None:
        super().__init__()
        styled(self, "strip")
        self._document, self._grid = document, grid
        self._all: list[_Entry] = []  # with those that were taken back, which undo may restore
        self._large: str | None = None  # the digits of a count of 10 or more, while it is being typed
        self._run, self._last_key = "", 0.0  # the digits last counted in quick succession, and when
        self.group = QLineEdit(placeholderText="Group to tally into")
        self.group.setAccessibleName("Group to tally into")
        self.keys = _Keys()
        self.keys.setPlaceholderText("Press 0 to 9")
        self.keys.setAccessibleName("Tally: the last entries")
        self.keys.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled, False)  # its digits would bypass the keys
        self.keys.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.advice = label(_HELP, "muted", wrap=True)
        lay_out(self, column(self.group, self.keys, self.advice, spacing=3), 5)
        self.keys.pressed.connect(self._press)
        self.group.returnPressed.connect(self.keys.setFocus)
        document.changed.connect(self._refresh)

    @property
    def tally(self) -> TallySheet | None:
        document = self._document
        return None if document.state.dataset.survey else TallySheet.of(document.analysis.data, document.layout)

    @property
    def _entries(self) -> list[_Entry]:
        """Those that led to the table as it stands, so undo and other edits are followed too."""
        table = self._document.table
        return next((self._all[:end] for end in range(len(self._all), 0, -1) if self._all[end - 1].after == table), [])

    def begin(self) -> None:
        self._all, self._large = [], None
        self.show()
        self._refresh()
        if self.tally and self.tally.group:
            self.group.setText(self._document.table.cell(self._grid.currentIndex().row(), self.tally.group.name))
        (self.group if self.group.isVisible() and not self.group.text() else self.keys).setFocus()

    def _press(self, event: QKeyEvent) -> None:
        key, text = event.key(), event.text()
        run, self._run = self._run, ""
        if key == Qt.Key.Key_Escape:
            self.ended.emit()
        elif self._large is not None:
            self._type_large(self._large, key, text)
        elif text.isdecimal() and not event.isAutoRepeat():  # a key held too long is still one household
            quick = time.monotonic() - self._last_key < _QUICK_SECONDS
            if self._add(int(text)):
                self._run = run + text if quick else text
            else:
                self._run = ""
            self._last_key = time.monotonic()
        elif key in _ENTER and int(run[-2:] or 0) >= 10:
            self._doubt(run[-2:])
        elif text == "+":
            self._large = ""
        elif key == Qt.Key.Key_Backspace and self._entries and not event.isAutoRepeat():
            self._document.edit_table(self._entries[-1].before, "Take Back")
        self._show_entries()

    def _type_large(self, digits: str, key: int, text: str) -> None:
        if text.isdecimal():
            self._large = (digits + text)[:5]
        elif key == Qt.Key.Key_Backspace:
            self._large = digits[:-1] if digits else None
        elif key in _ENTER and digits:
            self._large = None
            self._add(int(digits))

    def _doubt(self, digits: str) -> None:
        self._advise(
            f"{digits[0]} and {digits[1]} were counted as two entries. "
            f"If you meant {digits}, press Backspace twice, then type +{digits} and Enter.",
            "warning",
        )

    def _add(self, value: int) -> bool:
        """Whether it was counted."""
        tally, before = self.tally, self._document.table
        assert tally is not None
        try:
            if tally.group and not self.group.text().strip():
                raise InputError("Name the group first, in the box above.")
            after, row = tally.add(before, value, self.group.text().strip())
        except InputError as error:
            self._advise(f"{value} was not counted. {error}", "error")
            return False
        self._all = [*self._entries, _Entry(value, before, after)]
        self._document.edit_table(after, "Tally")
        self._grid.go_to(row, self._document.layout.names.index(tally.frequencies.name))
        return True

    def _refresh(self) -> None:
        if self.isHidden():
            return
        if self.tally is None:
            self.ended.emit()
            return
        self.group.setVisible(self.tally.group is not None)
        self._advise(_HELP, "muted")
        self._show_entries()

    def _show_entries(self) -> None:
        values = [str(entry.value) for entry in self._entries[-_SHOWN_ENTRIES:]]
        count = f"{len(self._entries):,} tallied:  " if values else ""
        self.keys.setText(count + " ".join(values) + ("" if self._large is None else f" +{self._large}"))

    def _advise(self, text: str, look: str) -> None:
        say(self.advice, text)
        restyle(self.advice, "look", look)
