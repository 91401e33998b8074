"""Notes, shown in place."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from core.result import Note
from ui.kit.widgets import action, column, flat_button, label, lay_out, restyle, row

_FOLDED_NOTES = 2
_SIGNS = {"warning": ("▲", "warning", "Warning"), "info": ("●", "accent", "Note")}


class _NoteLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._sign, self.text = label(), label(wrap=True)
        self._sign.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        self._sign.setFixedWidth(self.fontMetrics().height())
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        lay_out(self, row(self._sign, self.text, spacing=4))

    def show_note(self, note: Note) -> None:
        sign, look, name = _SIGNS[note.level]
        self._sign.setText(sign)
        self._sign.setAccessibleName(name)
        restyle(self._sign, "look", look)
        self.text.setText(note.text)


class Notes(QWidget):
    """The first few, which are the warnings if there are any, and a button for the rest."""

    def __init__(self) -> None:
        super().__init__()
        self._notes: Sequence[Note] = ()
        self._unfolded = False
        self._in_view = _FOLDED_NOTES
        self.lines: list[_NoteLine] = []
        self._list = column(spacing=2)
        self.more = flat_button("", action(self, "More notes", self._toggle))
        beside = row(self._list, self.more)
        beside.setStretch(0, 1)
        beside.setAlignment(self.more, Qt.AlignmentFlag.AlignTop)
        lay_out(self, beside)

    def show_notes(self, notes: Sequence[Note]) -> None:
        self._notes = notes
        shown = notes if self._unfolded else notes[: self._in_view]
        while len(self.lines) < len(shown):
            self.lines.append(_NoteLine())
            self._list.addWidget(self.lines[-1])
        for line, note in zip(self.lines, shown, strict=False):
            line.show_note(note)
        for at, line in enumerate(self.lines):
            line.setVisible(at < len(shown))
        self.more.setText("Fewer ▴" if self._unfolded else f"{len(notes) - len(shown)} more ▾")
        self.more.setVisible(len(notes) > self._in_view)
        self.setVisible(bool(notes))

    def set_short(self, short: bool) -> None:
        """A short screen has room for only one."""
        self._in_view = 1 if short else _FOLDED_NOTES
        self.show_notes(self._notes)

    def _toggle(self) -> None:
        self._unfolded = not self._unfolded
        self.show_notes(self._notes)
