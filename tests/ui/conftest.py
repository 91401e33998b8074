"""A real window, and a user who works it only through key and mouse events."""

import gc

import pytest
import shiboken6
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QMenu, QWidget

from ui.app.window import Window
from ui.kit.theme import Theme
from ui.system.storage import keep_in

_KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab, "\b": Qt.Key.Key_Backspace}


class User:
    def __init__(self, qtbot, theme):
        self._qtbot = qtbot
        self.window = Window(theme)
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 700)
        self.window.show()
        self.activate(self.window)
        self.settle()

    @property
    def tab(self):
        return self.window.tab

    @property
    def rows(self):
        table, names = self.tab.document.table, self.tab.document.layout.names
        return [[table.cell(row, name) for name in names] for row in range(len(table.rows))]

    @property
    def result(self):
        self.settle()
        return self.tab.chapter.result

    def activate(self, window):
        window.activateWindow()
        self.wait_until(window.isActiveWindow)

    def wait_until(self, condition):
        self._qtbot.waitUntil(condition, timeout=30_000)

    def settle(self):
        self.wait_until(lambda: not self.tab.busy)
        QApplication.processEvents()

    def type(self, text):
        for character in text:
            QTest.keyClick(self._focused(), _KEYS.get(character, character))

    def press(self, *chords):
        for chord in chords:
            combination = QKeySequence(chord)[0]
            QTest.keyClick(self._focused(), combination.key(), combination.keyboardModifiers())

    def start_form(self, *forms):
        """As from a template. The last comes into view."""
        self.press("Ctrl+5")
        history = self.window.session.history
        history.edit(history.project.with_surveys(forms), forms[-1].id, "New Form")
        self.tab.show_page(self.tab.variables)
        self.activate(self.window)

    def click(self, widget, at=None, modifier=Qt.KeyboardModifier.NoModifier):
        assert widget.isVisible()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifier, at or widget.rect().center())

    def click_cell(self, row, column, modifier=Qt.KeyboardModifier.NoModifier, view=None):
        view = view or self.tab.data.editor.grid
        self.click(view.viewport(), view.visualRect(view.model().index(row, column)).center(), modifier)

    def click_title(self, pane, title):
        bar = pane.chooser
        self.click(bar, bar.tabRect([bar.tabText(at) for at in range(bar.count())].index(title)).center())

    def click_button(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        (button,) = (each for each in buttons if each.isVisible() and each.text().replace("&", "").startswith(text))
        self.click(button)

    def choose(self, combo, text):
        """Step through a closed list with the arrow keys."""
        combo.setFocus()
        while (wanted := combo.findText(text)) != combo.currentIndex():
            assert wanted >= 0, text
            self.press("Down" if wanted > combo.currentIndex() else "Up")

    def fill(self, option, text):
        field = self.tab.parameters.form.field(option).widget
        self.click(field)
        self.press("Ctrl+A", "Backspace")
        self.type(text)
        return field

    def menu(self, *titles):
        holder = self.window.menuBar()
        for title in titles:
            (entry,) = (each for each in holder.actions() if each.text().replace("&", "").startswith(title))
            self.click(holder, holder.actionGeometry(entry).center())
            if title != titles[-1]:
                self.wait_until(lambda was=holder: QApplication.activePopupWidget() not in (None, was))
                holder = QApplication.activePopupWidget()

    def answering(self, act, *answers):
        """Do something that opens dialogs, and give each in turn to an answer: a function, or a button's text."""
        waiting, seen, failures = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in seen or dialog.inherits("QProgressDialog"):
                return
            seen.append(dialog)
            QTimer.singleShot(0, lambda: answer(dialog))

        def answer(dialog):
            try:
                assert waiting, f"unexpected dialog: {dialog.windowTitle()}"
                reply = waiting.pop(0)
                self.activate(dialog)
                self.click_button(reply, dialog) if isinstance(reply, str) else reply(dialog)
            except Exception as failure:
                failures.append(failure)
                dialog.done(0)

        timer = QTimer(interval=5)
        timer.timeout.connect(look)
        timer.start()
        try:
            act()
            self.wait_until(lambda: not waiting or bool(failures))
        finally:
            timer.stop()
        if failures:
            raise failures[0]
        if self.window.isVisible():
            self.activate(self.window)

    def naming(self, name):
        """An answer to a dialog that asks for a name or a file."""

        def answer(dialog):
            (dialog.findChild(QLineEdit, "fileNameEdit") or dialog.findChild(QLineEdit)).setFocus()
            self.press("Ctrl+A")
            QApplication.clipboard().setText(str(name))
            self.press("Ctrl+V")
            if popup := QApplication.activePopupWidget():  # the file dialog's completions
                popup.hide()
            self.press("Return")

        return answer

    def _focused(self) -> QWidget:
        popup, active = QApplication.activePopupWidget(), QApplication.activeWindow()
        if active and active.focusProxy() and active.windowType() == Qt.WindowType.Popup and not active.isVisible():
            self.activate(active.focusProxy().window())  # off screen, a list of completions stays the active window
        widget = popup if isinstance(popup, QMenu) else QApplication.focusWidget()
        assert widget, "No widget has the focus."  # QTest would crash
        return widget


@pytest.fixture(autouse=True)
def data_folder(qapp, tmp_path):
    """Settings, drafts and the log stay inside the test."""
    qapp.setOrganizationName("Popdesk tests")
    keep_in(tmp_path / "data")
    return tmp_path / "data"


@pytest.fixture
def new_user(qtbot, qapp):
    """Opens another window each time that it is called."""
    gc.disable()  # as the program does, so that no worker thread frees a Qt object
    palette, theme, users = qapp.palette(), Theme(qapp), []

    def start():
        users.append(User(qtbot, theme))
        return users[-1]

    yield start
    for user in users:
        user.window.session.path = None  # so that closing asks nothing, whatever has become of the file
        user.window.session.history.setClean()
        user.window.close()
        user.window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    shiboken6.delete(theme)
    qapp.setStyleSheet("")
    qapp.setPalette(palette)
    qapp.clipboard().clear()
    gc.enable()


@pytest.fixture
def user(new_user):
    return new_user()
