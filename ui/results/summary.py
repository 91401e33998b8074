"""The top of the results: the finding, its notes, and why they are out of date when they are."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.result import Result
from ui.kit.notes import Notes
from ui.kit.widgets import Card, Scrolled, action, column, flat_button, label, lay_out, restyle, row, say
from ui.system.progress import ProgressBar


class Summary(Card):
    cancelled = Signal()
    restarted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.finding = label(wrap=True)
        self.finding.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notes = Notes()
        self._words = QWidget()
        self._lines = column(self.finding, self.notes, spacing=4)
        lay_out(self._words, self._lines)
        self._scrolled = Scrolled(self._words)
        self._scrolled.setMaximumHeight(13 * self.fontMetrics().height())
        self.status = label(wrap=True)
        self.bar = ProgressBar()
        self.cancel = flat_button("Cancel", action(self, "Cancel", self.cancelled.emit, "Esc", "Stop computing"))
        self.restart = flat_button("Compute again", action(self, "Compute again", self.restarted.emit, "F5"))
        state = row(self.status, self.bar, self.cancel, self.restart)
        state.setStretch(0, 1)
        state.setStretch(1, 5)
        lay_out(self, column(state, self._scrolled, spacing=4), 10, 7)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.copy_finding = action(
            self, "Copy Fi&nding", lambda: QGuiApplication.clipboard().setText(self.finding.text())
        )
        self.set_short(False)
        self.show_result(None)

    def add_below(self, widget: QWidget) -> None:
        """It is greyed with the finding."""
        self._lines.addWidget(widget)

    def set_short(self, short: bool) -> None:
        """On a short screen it gives up what height it can to the figure."""
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * (1 if short else 1.2))
        self.finding.setFont(font)
        self.notes.set_short(short)

    def show_result(self, result: Result | None) -> None:
        self.finding.setText(result.finding if result else "")
        self.notes.show_notes(result.notes if result else ())
        self._scrolled.setVisible(result is not None)

    def show_status(
        self, text: str, look: str = "", *, share: float | None = None, stopped: bool = False, early: bool = False
    ) -> None:
        """Why the finding does not match the inputs. Blank says that it does."""
        say(self.status, text)
        restyle(self.status, "look", look)
        if share is not None:
            self.bar.show_share(share)
        for widget, shown in ((self.bar, share is not None), (self.cancel, share is not None), (self.restart, stopped)):
            widget.setVisible(shown)
        self._words.setEnabled(early or not text)
        self.copy_finding.setEnabled(not text)
