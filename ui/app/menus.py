"""The menu bar. Panes own their commands, and the menus list those of the tab in view."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from ui.app.about import show_about
from ui.export.commands import report_commands
from ui.kit.theme import CHOICES, Theme
from ui.kit.widgets import SEPARATOR, action, fill
from ui.tab.tab import AnalysisTab

if TYPE_CHECKING:
    from ui.app.window import Window

_Keys = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "Window", theme: Theme) -> None:
        self._window = window
        self._file, self._edit, self._data, self._view, help_menu = (
            window.menuBar().addMenu(title) for title in ("&File", "&Edit", "&Data", "&View", "&Help")
        )
        self._reports = report_commands(window)
        self._quit = action(window, "&Quit", window.close, "Ctrl+Q")
        history = window.session.history
        self._editing = [
            _with_keys(history.createUndoAction(window, "&Undo"), "Ctrl+Z", "Alt+Backspace"),
            _with_keys(history.createRedoAction(window, "&Redo"), "Ctrl+Y", "Ctrl+Shift+Z"),
            SEPARATOR,
            action(window, "Cu&t", partial(_ask_focused, "cut"), _Keys.Cut),
            action(window, "&Copy", partial(_ask_focused, "copy"), _Keys.Copy),
            action(window, "&Paste", self._paste, _Keys.Paste),
            action(window, "C&lear\tDel", partial(_ask_focused, "clear_cells")),
            action(window, "Select &All", partial(_ask_focused, "selectAll"), _Keys.SelectAll),
        ]
        self._moving = [
            *(
                action(window, f"&{number} {document.analysis.title}", partial(window.turn_to, name), f"Ctrl+{number}")
                for number, (name, document) in enumerate(window.session.documents.items(), 1)
            ),
            SEPARATOR,
            action(window, "&Next Pane", partial(self._step_pane, 1), "F6"),
            action(window, "&Previous Pane", partial(self._step_pane, -1), "Shift+F6"),
        ]
        self._themes = _theme_menu(window, theme)
        about = action(window, "&About Popdesk", partial(show_about, window))
        fill(help_menu, [action(window, "&Help for This Tab", window.show_help, "F1"), about])

    def show_tab(self, tab: AnalysisTab) -> None:
        figures, tables = tab.results.figures, tab.results.tables
        exports = [*self._reports, *figures.saving, *tables.saving]
        project = self._window.project.entries
        fill(
            self._file, [*project, SEPARATOR, tab.data.commands.import_file, SEPARATOR, *exports, SEPARATOR, self._quit]
        )
        copying = [tab.results.summary.copy_finding, *tables.copying, *figures.copying]
        fill(self._edit, [*self._editing, SEPARATOR, *tab.data.editor.grid.row_commands, SEPARATOR, *copying])
        fill(self._data, [*tab.data.entries, SEPARATOR, *tab.parameters.entries])
        viewing = [figures.next, tables.next, figures.enlarge, tables.enlarge]
        fill(self._view, [*self._moving, SEPARATOR, *viewing, SEPARATOR, self._themes])

    def _paste(self) -> None:
        if not _ask_focused("paste"):
            self._window.tab.data.editor.grid.paste()

    def _step_pane(self, step: int) -> None:
        panes = [pane for pane in self._window.tab.panes if pane.isVisible()]
        focused = QApplication.focusWidget()
        self._window.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # so that the focus is drawn, as after Tab
        at = next((at for at, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -step)
        self._window.tab.panes[panes[(at + step) % len(panes)]].setFocus(Qt.FocusReason.ShortcutFocusReason)


def _ask_focused(command: str) -> bool:
    """Hand a command to the focused widget, or to the nearest around it that has a method of that name."""
    widget = QApplication.focusWidget()
    while widget and not hasattr(widget, command):
        widget = widget.parentWidget()
    if widget:
        getattr(widget, command)()
    return widget is not None


def _with_keys(command: QAction, *keys: str) -> QAction:
    command.setShortcuts([QKeySequence(each) for each in keys])
    return command


def _theme_menu(window: "Window", theme: Theme) -> QMenu:
    group = QActionGroup(window)
    for choice, text in CHOICES.items():
        entry = group.addAction(action(group, text, partial(theme.choose, choice)))
        entry.setCheckable(True)
        entry.setChecked(choice == theme.choice)
    return fill(QMenu("T&heme", window), group.actions())
