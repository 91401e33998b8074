"""The window: a tab for each analysis and one for the surveys, and the project's name in its title.

Each tab's code is imported when the tab is first shown, which keeps the start short.
"""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent, QSessionManager
from PySide6.QtWidgets import QApplication, QMainWindow, QSizePolicy, QStackedWidget, QTabBar, QWidget

from core.project import file as project_file
from core.project.chapter import Chapter
from core.registry import MODELS, TITLES
from ui.app.help import HelpWindow
from ui.app.menus import Menus
from ui.kit.tab import Entries, Tab
from ui.kit.theme import Theme
from ui.kit.widgets import column, label, lay_out, row, say, styled
from ui.project.commands import ProjectCommands
from ui.project.session import Session

if TYPE_CHECKING:
    from ui.survey.tab import SurveyTab
    from ui.tab.tab import AnalysisTab

DATA = "data"

_TITLES = {**MODELS, DATA: "Data", **TITLES}  # a survey is prepared before it is tabulated
_GEOMETRY_KEY = "window/geometry"
_FIRST_SIZE = QSize(1366, 800)
_ANNOUNCEMENT_MS = 8000


class Window(QMainWindow):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.session = Session(self)
        self.project = ProjectCommands(self.session, self)
        self.tabs: dict[str, AnalysisTab] = {}  # each is built when it is first seen
        self._names = list(_TITLES)
        self._build()
        self._menus = Menus(self, self.tab_bar, self.session.history, self.project.entries, theme, self.show_help)
        self.project.announced.connect(self.announce)
        self.session.changed.connect(self._retitle)
        self.session.warned.connect(partial(say, self.warning))
        self.session.begun.connect(self._turn_to_work)
        self.session.history.revisited.connect(self.turn_to)
        self.tab_bar.currentChanged.connect(self._show_tab)
        self.setAcceptDrops(True)
        self._restore_geometry()
        self._retitle()

    @property
    def tab(self) -> Tab:
        self._fill()
        return self._tab_called(self._name)

    @cached_property
    def data_tab(self) -> "SurveyTab":
        from ui.entry.extension import extend
        from ui.survey.tab import SurveyTab
        from ui.survey.xlsform import add_commands

        extend(tab := SurveyTab(self.session.survey_document))
        add_commands(tab)
        tab.surveys.analysis_wanted.connect(self._analyse_survey)
        self._add(tab)
        return tab

    @cached_property
    def help(self) -> HelpWindow:
        return HelpWindow(self)

    @cached_property
    def _reports(self) -> Entries:
        from ui.export.commands import report_commands

        return report_commands(
            self, self.session, lambda: self._name, self._chapter, self.announce, self._has_log_scale
        )

    @property
    def _name(self) -> str:
        return self._names[self.tab_bar.currentIndex()]

    def turn_to(self, place: str) -> None:
        """`place` is a tab's name or a survey's id."""
        self.session.survey_document.choose(place)
        self.tab_bar.setCurrentIndex(self._names.index(place if place in TITLES else DATA))
        self._fill()

    def show_rows(self, survey_id: str, rows: Sequence[int], variable: str | None = None) -> None:
        self.turn_to(survey_id)
        self.data_tab.show_rows(survey_id, rows, variable)

    def open(self, path: Path) -> None:
        """Open a project, or import any other file into the tab in view."""
        if path.suffix.lower() == project_file.SUFFIX:
            self.project.open(path)
        else:
            self.tab.import_from(path)

    def open_soon(self, path: Path) -> None:
        """For a file from another program, which should not be kept waiting, nor break in on a dialog."""
        QTimer.singleShot(100, self, partial(self._open_when_free, path))

    def announce(self, text: str) -> None:
        self.announcement.setText(text)
        self._fading.start()

    def show_help(self, topic: str = "") -> None:
        """By default, on the tab in view."""
        self.help.show_topic(topic or (self.data_tab.help_topic if self._name == DATA else TITLES[self._name]))

    def prepare_for_logout(self, manager: QSessionManager) -> None:
        """Ask about unsaved work if the desktop allows it. If it does not, the draft keeps the work."""
        self.session.survey_document.flush()
        if self.project.saver.needed and manager.allowsInteraction():
            if self.close():
                manager.release()
            else:
                manager.cancel()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The window is on screen before its first tab is loaded."""
        if not self._pages.count():
            QTimer.singleShot(0, self, self._fill)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        for path in _files(event.mimeData()):
            self.open_soon(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.project.close())
        if event.isAccepted():
            QSettings().setValue(_GEOMETRY_KEY, self.saveGeometry())
            for tab in self._pages.findChildren(Tab):
                tab.stop()

    def _build(self) -> None:
        self.tab_bar = styled(QTabBar(), "main")
        self.tab_bar.setAccessibleName("Tabs")
        self.tab_bar.setDrawBase(False)
        self.tab_bar.setUsesScrollButtons(False)
        for title in _TITLES.values():
            self.tab_bar.addTab(title)
        self.announcement = label("", "accent")
        self.announcement.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._fading = QTimer(self, singleShot=True, interval=_ANNOUNCEMENT_MS)
        self._fading.timeout.connect(self.announcement.clear)
        self.warning = label("", "alarm", wrap=True)  # stays for as long as it is true
        self._pages = QStackedWidget()
        top = row(self.tab_bar, self.announcement, spacing=24)
        top.setStretch(1, 1)
        top.setContentsMargins(6, 0, 6, 0)
        self.setCentralWidget(centre := QWidget())
        lay_out(centre, column(top, self.warning, self._pages, spacing=0))
        self.warning.hide()

    def _fill(self) -> None:
        if not self._pages.count():
            self._show_tab()

    def _show_tab(self) -> None:
        stepping = self.tab_bar.hasFocus() and self._pages.count()  # at first it has the focus for want of a rival
        self._pages.setCurrentWidget(tab := self._tab_called(self._name))
        self._menus.show_tab(tab, [] if self._name == DATA else self._reports)
        tab.wake()
        if not stepping:
            next(iter(tab.panes.values())).setFocus()

    def _tab_called(self, name: str) -> Tab:
        if name == DATA:
            return self.data_tab
        if name not in self.tabs:
            from ui.tab.tab import AnalysisTab

            self.tabs[name] = AnalysisTab(self.session.documents[name])
            self.tabs[name].rows_wanted.connect(self.show_rows)
            self._add(self.tabs[name])
        return self.tabs[name]

    def _add(self, tab: Tab) -> None:
        tab.announced.connect(self.announce)
        self._pages.addWidget(tab)

    def _analyse_survey(self, name: str) -> None:
        self.turn_to(name)
        if survey := self.session.survey_document.survey:
            self.tabs[name].analyse_survey(survey)

    def _chapter(self, name: str) -> Chapter | None:
        return self.tabs[name].chapter if name in self.tabs else None

    def _has_log_scale(self, name: str) -> bool:
        return name in self.tabs and self.tabs[name].results.figures.log.isChecked()

    def _turn_to_work(self) -> None:
        if self.session.last_edited:
            self.turn_to(self.session.last_edited)

    def _retitle(self) -> None:
        # Qt shows [*] as the system's mark for unsaved changes, and takes a doubled one as text.
        self.setWindowTitle(f"{self.session.title.replace('[*]', '[*][*]')}[*] – Popdesk")
        self.setWindowModified(self.session.modified)

    def _restore_geometry(self) -> None:
        saved = QSettings().value(_GEOMETRY_KEY)
        if not (isinstance(saved, QByteArray) and self.restoreGeometry(saved)):
            room = self.screen().availableSize()
            self.resize(_FIRST_SIZE.boundedTo(room))
            if room.boundedTo(_FIRST_SIZE) == room:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _open_when_free(self, path: Path) -> None:
        if QApplication.activeModalWidget():
            self.open_soon(path)
        else:
            self.open(path)


def _files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
