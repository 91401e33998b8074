"""The commands on a tab's data sets."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from core.columns import Column
from core.dataset import DataSet
from core.entry.typed.pooling import drops_groups, pooled
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project.state import empty_dataset, linked_dataset
from core.project.surveys import table_alone
from core.reading.opening import Source
from core.survey.survey import Survey
from ui.importing.commands import import_commands
from ui.kit.naming import ask_name, ask_names
from ui.kit.widgets import SEPARATOR, action, literal, live_menu
from ui.project.session import Document
from ui.system.progress import wait_for


class DataSetCommands(QObject):
    announced = Signal(str)
    started = Signal()  # a blank data set or an import, which is ready to be worked on
    counting_wanted = Signal()  # of the members in a survey that was just imported

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._parent = document, parent
        self.new = action(self, "&New Data Set", self._new, "Ctrl+T", "Start a blank table")
        self.import_file, self.import_clipboard = import_commands(
            parent, "table", self.import_from, self.announced.emit
        )
        self.compare = live_menu(parent, "C&ompare With", self._list_others)
        self.compare.menuAction().setVisible(document.analysis.compares_data_sets)
        self.managing = [
            action(self, "D&uplicate Data Set", self._duplicate, "Ctrl+D"),
            action(self, "&Rename Data Set…", self._rename, "Ctrl+Shift+R"),
            action(self, "&Delete Data Set", self._delete),
            *([action(self, "Rename Co&lumns…", self.rename_columns)] if self._renamable() else []),
            SEPARATOR,
            live_menu(parent, "Add &Example", self._list_examples),
        ]

    def import_from(self, source: Source) -> None:
        from ui.importing.dialog import import_table  # not at start-up

        dataset, counting = import_table(self._parent, self._document.analysis, source)
        if dataset:
            self._document.edit(self._document.state.importing(self._document.as_own(dataset)), "Import")
            self.started.emit()
            if counting:
                self.counting_wanted.emit()

    def choices(self) -> dict[str, tuple[str, Callable[[], None]]]:
        """By a key, each name for the Data list and what choosing it does. Surveys that are not in use come last."""
        state, analysis = self._document.state, self._document.analysis
        found = {str(at): (name, partial(self._turn_to, at)) for at, name in enumerate(state.names)}
        if any(shape.is_list for shape in analysis.data.shapes):
            used = {dataset.survey.id for dataset in state.datasets if dataset.survey}
            unused = (survey for survey in self._document.surveys if survey.id not in used)
            found |= {f"id {each.id}": (each.name, partial(self.turn_to_survey, each)) for each in unused}
        taken = {name for name, _ in found.values()}
        examples = (name for name in analysis.survey_examples if name not in taken)
        return found | {f"example {name}": (name, partial(self._add_survey_example, name)) for name in examples}

    def detach(self, derived: DataSet) -> None:
        """The table that a survey's roles gave, as a data set of its own."""
        self._add(replace(table_alone(self._document.name, derived), name=f"{derived.name}, table", compared=()))

    def turn_to_survey(self, survey: Survey) -> None:
        """To a data set that comes from it, which is added if there is none."""
        state = self._document.state
        own = [at for at, each in enumerate(state.datasets) if each.survey and each.survey.id == survey.id]
        if not own:
            self._add(self._document.as_own(linked_dataset(self._document.analysis, survey)))
        elif state.current not in own:
            self._turn_to(own[0])

    def change_layout(self, name: str) -> None:
        """Groups that the layout has no column for are added up in a new data set, so that they are not lost."""
        state, data, old = self._document.state, self._document.analysis.data, self._document.layout
        dataset = replace(
            state.dataset, layout=name, table=data.layout(name).started(old.unstarted(state.dataset.table))
        )
        if not (data.tally and drops_groups(dataset.table, old, data.layout(name))):
            self._document.edit(state.with_dataset(dataset), "Columns")
            return
        try:
            table = pooled(dataset.table, old, data.tally[0])
        except InputError as error:
            self.announced.emit(f"The groups cannot be added up yet. {error}")
            return
        source = " ".join(filter(None, [dataset.source, "(groups added up)"]))
        whole = DataSet(f"{dataset.name}, all groups", name, table, source, dataset.notes, dataset.labels)
        self._add(replace(whole, original=dataset.original) if dataset.edited else whole.as_original())
        self.announced.emit(f"The groups have been added up in a new data set. {quoted(dataset.name)} keeps them.")

    def rename_columns(self) -> None:
        state, columns = self._document.state, self._renamable()
        declared = self._document.analysis.data.layout(state.dataset.layout)
        suggested = {declared.column(column.name).label: column.label for column in columns}
        advice = "Say, in the plural, what this table holds. The results will use these words."
        if columns and (names := ask_names(self._parent, "Rename columns", suggested, advice)):
            labels = tuple(zip((column.name for column in columns), names, strict=True))
            self._document.edit(state.with_dataset(replace(state.dataset, labels=labels)), "Rename Columns")

    def _renamable(self) -> list[Column]:
        return [column for column in self._document.layout.columns if column.renamable]

    def _turn_to(self, at: int) -> None:
        self._document.edit(replace(self._document.state, current=at), "Choose Data Set", self)

    def _add_survey_example(self, name: str) -> None:
        make = self._document.analysis.survey_examples[name]
        with contextlib.suppress(Cancelled):
            self._add(self._document.as_own(wait_for(self._parent, "Making the example…", lambda _: make())))

    def _new(self) -> None:
        self._add(self._document.as_own(empty_dataset(self._document.analysis)))
        self.started.emit()

    def _add(self, dataset: DataSet) -> None:
        self._document.edit(self._document.state.adding(dataset), "Add Data Set")

    def _duplicate(self) -> None:
        self._add(replace(self._document.state.dataset, compared=()))

    def _rename(self) -> None:
        state = self._document.state
        if name := ask_name(self._parent, "Rename data set", state.dataset.name):
            self._document.edit(state.with_dataset(replace(state.dataset, name=name)), "Rename Data Set")

    def _delete(self) -> None:
        state = self._document.state
        left = state.without_dataset()
        if len(state.datasets) == 1:  # a blank one has taken its place
            left = left.with_dataset(self._document.as_own(left.dataset))
        self._document.edit(left, "Delete Data Set")
        self.announced.emit(f"Deleted {quoted(state.dataset.name)}. Undo brings it back.")

    def _list_examples(self, menu: QMenu) -> None:
        for example in self._document.analysis.examples:
            menu.addAction(action(menu, literal(example.name), partial(self._add, example)))
        for name in self._document.analysis.survey_examples:
            menu.addAction(action(menu, literal(name), partial(self._add_survey_example, name)))

    def _list_others(self, menu: QMenu) -> None:
        state = self._document.state
        others = [name for name in state.names if name != state.dataset.name]
        compared = [dataset.name for dataset in state.compared_datasets]
        for name in others:
            toggled = [other for other in others if (other in compared) != (other == name)]
            entry = action(menu, literal(name), partial(self._compare, toggled))
            entry.setCheckable(True)
            entry.setChecked(name in compared)
            menu.addAction(entry)
        if not others:
            menu.addAction("Add a second data set first").setEnabled(False)
            return
        menu.addSeparator()
        menu.addAction(action(menu, "&All", partial(self._compare, others)))
        menu.addAction(action(menu, "&None", partial(self._compare, [])))

    def _compare(self, names: list[str]) -> None:
        self._document.edit(self._document.state.comparing(names), "Compare")
