"""The menu bar. Panes own their commands, and the menus list those of the tab in view."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QTabBar, QWidget

from ui.app.about import show_about
from ui.kit.tab import Entries, Tab
from ui.kit.theme import CHOICES, Theme
from ui.kit.widgets import SEPARATOR, action, fill

_Keys = QKeySequence.StandardKey


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        tabs: QTabBar,
        history: QUndoStack,
        project: Entries,
        theme: Theme,
        show_help: Callable[[str], None],
    ) -> None:
        self._window, self._project = window, project
        self._tab: Tab
        self._file, self._edit, self._data, self._view, help_menu = (
            window.menuBar().addMenu(title) for title in ("&File", "&Edit", "&Data", "&View", "&Help")
        )
        self._quit = action(window, "&Quit", window.close, "Ctrl+Q")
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
                action(window, f"&{at + 1} {tabs.tabText(at)}", partial(tabs.setCurrentIndex, at), f"Ctrl+{at + 1}")
                for at in range(tabs.count())
            ),
            SEPARATOR,
            action(window, "&Next Pane", partial(self._step_pane, 1), "F6"),
            action(window, "&Previous Pane", partial(self._step_pane, -1), "Shift+F6"),
        ]
        self._themes = _theme_menu(window, theme)
        about = action(window, "&About Popdesk", partial(show_about, window))
        here = action(window, "&Help for This Tab", partial(show_help, ""), "F1")
        topics = (action(window, f"&{title}", partial(show_help, title)) for title in ("Tutorial", "Importing"))
        fill(help_menu, [here, *topics, SEPARATOR, about])

    def show_tab(self, tab: Tab, reports: Entries) -> None:
        self._tab, own = tab, tab.menus
        exports = [*reports, *own.exporting]
        fill(self._file, [*self._project, SEPARATOR, *own.importing, SEPARATOR, *exports, SEPARATOR, self._quit])
        fill(self._edit, [*self._editing, SEPARATOR, *own.editing])
        fill(self._data, own.data)
        fill(self._view, [*self._moving, SEPARATOR, *own.viewing, SEPARATOR, self._themes])

    def _paste(self) -> None:
        if not _ask_focused("paste"):
            self._tab.paste()

    def _step_pane(self, step: int) -> None:
        panes = [pane for pane in self._tab.panes if pane.isVisible()]
        focused = QApplication.focusWidget()
        self._window.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # so that the focus is drawn, as after Tab
        at = next((at for at, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -step)
        self._tab.panes[panes[(at + step) % len(panes)]].setFocus(Qt.FocusReason.ShortcutFocusReason)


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


def _theme_menu(window: QWidget, theme: Theme) -> QMenu:
    group = QActionGroup(window)
    for choice, text in CHOICES.items():
        entry = group.addAction(action(group, text, partial(theme.choose, choice)))
        entry.setCheckable(True)
        entry.setChecked(choice == theme.choice)
    return fill(QMenu("T&heme", window), group.actions())
