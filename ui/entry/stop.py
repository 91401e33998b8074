"""The sign that keying has stopped. The typist looks at the paper, and many desktops play no beep, so it is large."""

from PySide6.QtWidgets import QApplication, QFrame

from core.notation.formats import COUNT
from ui.kit.theme import colours
from ui.kit.widgets import column, label, lay_out


class StopSign(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.reason, self.advice, self.ignored = label(wrap=True), label(wrap=True), label(wrap=True)
        for part, scale in ((self.reason, 1.7), (self.advice, 1.3)):
            font = part.font()
            font.setPointSizeF(scale * font.pointSizeF())
            font.setBold(part is self.reason)
            part.setFont(font)
        lay_out(self, column(self.reason, self.advice, self.ignored, spacing=4), 16, 12)
        self._keys = 0
        self.hide()

    @property
    def stopped(self) -> bool:
        return not self.isHidden()

    def stop(self, reason: str, advice: str, *, refused: bool) -> None:
        shades, self._keys = colours(), 0
        back = shades.error if refused else shades.warning
        self.setStyleSheet(f"StopSign {{ background: {back}; border-radius: 6px; }} QLabel {{ color: {shades.base}; }}")
        self.reason.setText(reason)
        self.advice.setText(advice)
        self.ignored.setText("Until then, what you type is ignored.")
        self.show()
        QApplication.beep()

    def ignore_key(self) -> None:
        self._keys += 1
        self.ignored.setText(f"Until then, what you type is ignored. Keys ignored so far: {COUNT(self._keys)}.")
        QApplication.beep()
