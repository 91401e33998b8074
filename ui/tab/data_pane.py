"""The pane with a tab's data: which data set, its table or its survey's roles, and its source."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from core.dataset import DataSet
from core.problems import Problem
from ui.editor.editor import Editor
from ui.editor.tally import TallyStrip
from ui.kit.focus import follow_layout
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

if TYPE_CHECKING:
    from ui.tab.survey_view import SurveyView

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
        self.show_rows = action(self, "Sho&w Its Survey", lambda: None, help="See the survey's rows in the Data tab")
        self.entries = [
            self.commands.new,
            *self.commands.managing,
            SEPARATOR,
            self.commands.import_file,
            self.commands.import_clipboard,
            SEPARATOR,
            self.tally,
            self.verify,
            self.show_rows,
            self.commands.compare,
        ]
        self._build()
        self._connect()
        self._refresh()

    @property
    def linked(self) -> bool:
        return self._document.state.dataset.survey is not None

    @property
    def first(self) -> QWidget:
        return self.survey.form.first if self.linked else self.editor.grid

    @cached_property
    def survey(self) -> "SurveyView":
        """Made when it is first needed, so that start-up stays short."""
        from ui.tab.survey_view import SurveyView

        view = SurveyView(self._document)
        view.copied.connect(self.commands.detach)
        view.form.grown.connect(partial(follow_layout, self))
        self._pages.addWidget(view)
        return view

    def paste(self) -> None:
        if self.linked:
            self.commands.import_clipboard.trigger()
        else:
            self.editor.grid.paste()

    def show_derived(self, dataset: DataSet | None) -> None:
        """What the survey's roles give, or None while they give nothing."""
        self.survey.show_derived(dataset)
        self._show_source(dataset.source if dataset else "")

    def show_problems(self, problems: Sequence[Problem]) -> None:
        (self.survey if self.linked else self.editor).show_problems(problems)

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
        self._compare, self._rows = flat_button("Compare", commands.compare), flat_button("Rows", self.show_rows)
        self._tally, self._verify_button = flat_button("Tally", self.tally), flat_button("Verify…", self.verify)
        manage = flat_button("Manage", fill(QMenu(self), commands.managing))
        new, read = flat_button("New", commands.new), flat_button("Import…", commands.import_file)
        self._columns = _labelled("Columns", "muted", self.layouts)
        self._pages = column(self.editor)
        layout = column(
            _labelled("Data", "heading", self.datasets, manage),
            row(new, read, self._tally, self._verify_button, self._rows, self._compare, STRETCH, spacing=2),
            self._columns,
            self.tally_strip,
            self._prompt,
            self._pages,
            _labelled("Source", "muted", self.source),
            self.remarks,
            spacing=3,
        )
        layout.setStretchFactor(self._pages, 1)
        lay_out(self, layout, 8, 7)
        self.tally_strip.hide()
        self.tally.setVisible(analysis.data.tally is not None)
        self.show_rows.setVisible(any(shape.is_list for shape in analysis.data.shapes))
        self._compare.setVisible(analysis.compares_data_sets)

    def _connect(self) -> None:
        self._document.changed.connect(self._refresh)
        self._document.history.changed.connect(self._list_data)
        self.commands.announced.connect(self.announced)
        self.editor.grid.announced.connect(self.announced)
        self.commands.started.connect(lambda: self.first.setFocus())
        self.commands.counting_wanted.connect(lambda: self.survey.count_members())
        self.editor.grid.horizontalHeader().sectionDoubleClicked.connect(self.commands.rename_columns)
        self.datasets.activated.connect(self._choose_dataset)
        self.layouts.activated.connect(self._choose_layout)
        self.layouts.closed.connect(self.editor.grid.setFocus)
        self.source.textEdited.connect(self._type_source)
        self.tally_strip.ended.connect(self.tally.trigger)

    def _refresh(self) -> None:
        state, data = self._document.state, self._document.analysis.data
        dataset = state.dataset
        self._list_data()
        self._turn_page()
        self.layouts.offer({layout.name: layout.label for layout in data.layouts}, dataset.layout)
        if self.linked:
            self.survey.show_roles(dataset)
        else:
            self._show_source(dataset.source)
        unfinished = "" if dataset.second_entry is None else "Verify has a second entry to finish."
        say(self.remarks, f"{dataset.remarks} {unfinished}".strip())
        self._prompt.setVisible(data.optional and not (dataset.table.rows or self.linked))
        compared = len(state.compared_datasets)
        self._compare.setText(f"Compare ({compared}) ▾" if compared else "Compare ▾")
        self.tally.setEnabled(self.tally_strip.tally is not None)
        self.verify.setEnabled(bool(dataset.table.rows) and not self.linked)

    def _turn_page(self) -> None:
        """To the grid or the roles, with the commands that go with it."""
        data, linked = self._document.analysis.data, self.linked
        if linked or self.editor.isHidden():
            self.survey.setVisible(linked)
        self.editor.setHidden(linked)
        self._columns.setVisible(len(data.layouts) > 1 and not linked)
        self._tally.setVisible(data.tally is not None and not linked)
        self._verify_button.setHidden(linked)
        self._rows.setVisible(linked)
        self.show_rows.setEnabled(linked)
        self.source.setReadOnly(linked)
        for command in self.editor.grid.row_commands:
            command.setEnabled(not linked)

    def _list_data(self) -> None:
        names = {key: name for key, (name, _) in self.commands.choices().items()}
        self.datasets.offer(names, str(self._document.state.current))

    def _show_source(self, text: str) -> None:
        self.source.show_text(text)
        self.source.setToolTip(tooltip(text or _SOURCE_HELP))

    def _choose_dataset(self) -> None:
        _, choose = self.commands.choices()[self.datasets.currentData()]
        choose()
        self._list_data()

    def _choose_layout(self) -> None:
        self.commands.change_layout(self.layouts.currentData())
        self._refresh()
        if self._document.layout.usual_classes:  # which need no typing
            self.editor.grid.go_to(0, 1)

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
