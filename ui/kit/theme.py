"""Light and dark: the system's choice unless the user has made one."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

import resources

CHOICES = {"system": "Follow the &System", "light": "&Light", "dark": "&Dark"}

_KEY = "view/theme"


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    stripe: str
    button: str
    border: str
    text: str
    muted: str
    faint: str
    accent: str
    selection: str
    error: str
    error_back: str
    warning: str


LIGHT = Colours(
    window="#eef0f3",
    base="#ffffff",
    stripe="#f6f7f9",
    button="#fafbfc",
    border="#d3d8de",
    text="#1c2024",
    muted="#59616c",
    faint="#989fa8",
    accent="#0b62a4",
    selection="#d3e6f7",
    error="#b3261e",
    error_back="#fde3e0",
    warning="#9a5b00",
)
DARK = Colours(
    window="#1a1d21",
    base="#25292f",
    stripe="#2b3037",
    button="#363c45",
    border="#434a54",
    text="#e8eaed",
    muted="#a8b0ba",
    faint="#6f7781",
    accent="#6cbcf2",
    selection="#27506f",
    error="#ff9d94",
    error_back="#5a2a27",
    warning="#f0b955",
)


def colours() -> Colours:
    return DARK if QApplication.palette().base().color().lightnessF() < 0.5 else LIGHT


class Theme(QObject):
    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._application = application
        application.setStyle("Fusion")
        application.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    @property
    def choice(self) -> str:
        return str(QSettings().value(_KEY, "system"))

    def choose(self, choice: str) -> None:
        QSettings().setValue(_KEY, choice)
        self._apply()

    def _apply(self) -> None:
        system_is_dark = self._application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        chosen = {"light": LIGHT, "dark": DARK}.get(self.choice, DARK if system_is_dark else LIGHT)
        self._application.setPalette(_palette(chosen))
        style = Template(resources.text("style.qss"))
        self._application.setStyleSheet(style.substitute(asdict(chosen), tick=resources.path("tick.svg").as_posix()))


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.button), QColor(chosen.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (chosen.text, texts),
        (chosen.base, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (chosen.stripe, (role.AlternateBase,)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.faint))
    return palette
