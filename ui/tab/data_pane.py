"""The pane with a tab's data: which data set, its table and its source."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from ui.editor.editor import Editor
from ui.editor.tally import TallyStrip
from ui.kit.messages import tooltip
from ui.kit.widgets import (
    SEPARATOR,
    STRETCH,
    Card,
    ComboBox,
    LongLineEdit,
    action,
    column,
    fill,
    flat_button,
    label,
    lay_out,
    row,
    say,
)
from ui.project.session import Document
from ui.tab.datasets import DataSetCommands

_SOURCE_HELP = "Where this table came from. Reports repeat it."


class DataPane(Card):
    announced = Signal(str)
    blinded = Signal(bool)  # while the table is typed a second time

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.commands = DataSetCommands(document, self)
        self.tally = action(self, "&Tally", self._toggle_tally, "Ctrl+L", "Count households with the digit keys")
        self.tally.setCheckable(True)
        self.verify = action(self, "&Verify…", self._verify, "Ctrl+Shift+Y", "Type the table again, and compare")
        self.entries = [
            self.commands.new,
            *self.commands.managing,
            SEPARATOR,
            self.commands.import_file,
            self.commands.import_clipboard,
            SEPARATOR,
            self.tally,
            self.verify,
            self.commands.compare,
        ]
        self._build()
        self._connect()
        self._refresh()

    def _build(self) -> None:
        analysis, commands = self._document.analysis, self.commands
        self.datasets, self.layouts, self.source = ComboBox(), ComboBox(), LongLineEdit()
        self.datasets.setToolTip(tooltip("The data set in view."))
        self.layouts.setToolTip(tooltip("Which columns the table has. Changing this loses nothing that is typed."))
        self.source.setPlaceholderText("Where this table came from")
        self.remarks = label("", "accent", wrap=True)
        self.editor = Editor(self._document)
        self.tally_strip = TallyStrip(self._document, self.editor.grid)
        self._prompt = label(analysis.data.prompt, "muted", wrap=True)
        self._compare, tally = flat_button("Compare", commands.compare), flat_button("Tally", self.tally)
        manage = flat_button("Manage", fill(QMenu(self), commands.managing))
        new, read = flat_button("New", commands.new), flat_button("Import…", commands.import_file)
        columns = _labelled("Columns", "muted", self.layouts)
        layout = column(
            _labelled("Data", "heading", self.datasets, manage),
            row(new, read, tally, flat_button("Verify…", self.verify), self._compare, STRETCH, spacing=2),
            columns,
            self.tally_strip,
            self._prompt,
            self.editor,
            _labelled("Source", "muted", self.source),
            self.remarks,
            spacing=3,
        )
        layout.setStretchFactor(self.editor, 1)
        lay_out(self, layout, 8, 7)
        self.tally_strip.hide()
        self.tally.setVisible(analysis.data.tally is not None)
        tally.setVisible(analysis.data.tally is not None)
        self._compare.setVisible(analysis.compares_data_sets)
        columns.setVisible(len(analysis.data.layouts) > 1)

    def _connect(self) -> None:
        self._document.changed.connect(self._refresh)
        self.commands.announced.connect(self.announced)
        self.editor.grid.announced.connect(self.announced)
        self.commands.started.connect(self.editor.grid.setFocus)
        self.editor.grid.horizontalHeader().sectionDoubleClicked.connect(self.commands.rename_columns)
        self.datasets.activated.connect(self._choose_dataset)
        self.layouts.activated.connect(self._choose_layout)
        self.layouts.closed.connect(self.editor.grid.setFocus)
        self.source.textEdited.connect(self._type_source)
        self.tally_strip.ended.connect(self.tally.trigger)

    def _refresh(self) -> None:
        state, data = self._document.state, self._document.analysis.data
        self.datasets.offer({str(at): name for at, name in enumerate(state.names)}, str(state.current))
        self.layouts.offer({layout.name: layout.label for layout in data.layouts}, state.dataset.layout)
        self.source.show_text(state.dataset.source)
        self.source.setToolTip(tooltip(state.dataset.source or _SOURCE_HELP))
        unfinished = " Verify has a second entry to finish." * (state.dataset.second_entry is not None)
        say(self.remarks, (state.dataset.remarks + unfinished).strip())
        self._prompt.setVisible(data.optional and not state.dataset.table.rows)
        compared = len(state.compared_datasets)
        self._compare.setText(f"Compare ({compared}) ▾" if compared else "Compare ▾")
        self.tally.setEnabled(self.tally_strip.tally is not None)
        self.verify.setEnabled(bool(state.dataset.table.rows))

    def _choose_dataset(self, at: int) -> None:
        self._document.edit(replace(self._document.state, current=at), "Choose Data Set", self.datasets)

    def _choose_layout(self) -> None:
        self.commands.change_layout(self.layouts.currentData())
        self._refresh()

    def _type_source(self, text: str) -> None:
        state = self._document.state
        self._document.edit(state.with_dataset(replace(state.dataset, source=text)), "Source", self.source.spell)

    def _toggle_tally(self) -> None:
        if self.tally.isChecked():
            self.tally_strip.begin()
        else:
            self.editor.grid.setFocus()
            self.tally_strip.hide()

    def _verify(self) -> None:
        from ui.editor.verify import VerifyDialog  # not at start-up

        dialog = VerifyDialog(self._document, self)
        self.blinded.emit(True)
        if dialog.exec():
            self.announced.emit(dialog.outcome)
        self.blinded.emit(False)
        self.activateWindow()  # when two dialogs close at once, the desktop may pick another program
        self.editor.grid.setFocus()
        dialog.deleteLater()


def _labelled(text: str, look: str, field: QWidget, *beside: QWidget) -> QWidget:
    field.setAccessibleName(text)
    line, layout = QWidget(), row(label(text, look), field, *beside)
    layout.setStretchFactor(field, 1)
    lay_out(line, layout)
    return line
