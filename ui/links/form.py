"""The fields that say what a survey is to be linked with, and by what. They show the outcome at once."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QPushButton, QWidget

from core.links.identifiers import household_keys, keys_text, known_keys, named_keys
from core.links.making import KEYS, MEMBERS, RepeatsOnBothSides, households, linked, repeats
from core.links.sides import Linked, links_of
from core.problems import InputError, quoted
from core.result import Note
from core.survey.survey import Survey
from ui.importing.dialog import ask_file, import_survey
from ui.kit.messages import tooltip
from ui.kit.notes import Notes
from ui.kit.widgets import ComboBox, action, column, flat_button, label, lay_out, restyle, row, say
from ui.roles.listing import Popup, items_of

OWN = "own"  # among the ids of other surveys

_KEYS_HELP = "If a name differs in the two surveys, write both, with this survey's first: cluster=HH1, household=HH2."
_WHICH_SIDE = "To link them as they are, choose the survey that should have one row for each identifier."
_NO_ROSTER = "Each identifier has only one row, so each household would have one member. Check the identifiers."


class LinkForm(QObject):
    """It adds its rows to a dialog's form. `linked` is None while the choices give no link."""

    changed = Signal()

    def __init__(self, dialog: QWidget, survey: Survey, surveys: Sequence[Survey], *, counting: bool) -> None:
        """To count members, a link that exists will do too, and the name of a new one is not asked for."""
        super().__init__(dialog)
        self._dialog, self._survey, self._counting = dialog, survey, counting
        self._existing = {each.other(survey).id: each for each in links_of(survey)}
        self._others = {
            each.id: each for each in surveys if each.id != survey.id and (counting or each.id not in self._existing)
        }
        self.linked: Linked | None = None
        self._named = False  # by the user
        self.chooser, self.keys, self.one_side, self.name = ComboBox(), QLineEdit(), ComboBox(), QLineEdit()
        self.importing = QPushButton("&Import…", autoDefault=False)
        self.choose_keys = flat_button("Choose…", action(self, "", self._list_keys, help="Tick the identifiers"))
        self.outcome, self.notes, self._asking = label(wrap=True), Notes(), QWidget()
        self.keys.setPlaceholderText("Such as HH1, HH2")
        self.keys.setToolTip(tooltip(_KEYS_HELP))
        self.one_side.setToolTip(tooltip("Its rows with a repeated identifier will match nothing until you fix them."))
        self.importing.clicked.connect(self._import)
        self.chooser.activated.connect(self._choose)
        self.keys.textEdited.connect(self._change_keys)
        self.one_side.activated.connect(self._try)
        self.name.textEdited.connect(self._rename)

    def add_to(self, form: QFormLayout, roster_keys: Sequence[str] = ()) -> None:
        """With `roster_keys`, the survey is known to be a roster with these identifiers."""
        self._form, self._own_keys = form, list(roster_keys) or household_keys(self._survey)
        self._keys_row, first = row(self.keys, self.choose_keys, spacing=2), row(self.chooser, self.importing)
        first.setStretch(0, 1)
        lines = (
            ("&Roster" if self._counting else "Link &with", self.chooser, first),
            ("I&dentifiers", self.keys, self._keys_row),
            ("&Name of the link", self.name, row(self.name)),
        )
        for text, field, line in lines:
            form.addRow(title := label(text), line)
            title.setBuddy(field)
            field.setAccessibleName(text.replace("&", ""))
        form.setRowVisible(form.rowCount() - 1, not self._counting)
        form.addRow(self.outcome)
        form.addRow(self.notes)
        question = label(_WHICH_SIDE, wrap=True)
        self.one_side.setAccessibleName("The survey with one row for each identifier")
        lay_out(self._asking, column(question, self.one_side))
        form.addRow(self._asking)
        self._offer(self._likeliest(is_roster=bool(roster_keys)))

    @property
    def is_new(self) -> bool:
        return self._choice not in self._existing

    @property
    def _choice(self) -> str:
        return str(self.chooser.currentData())

    def _likeliest(self, *, is_roster: bool) -> str:
        survey, existing = self._survey, self._existing
        is_roster = is_roster or repeats(survey, self._own_keys)
        known = [id for id, other in reversed(self._others.items()) if known_keys(survey, other)]
        if not self._counting:
            return next(iter(known), OWN if is_roster else next(reversed(self._others), OWN))
        if is_roster:  # its households, and not its births
            return next((id for id, each in existing.items() if not each.is_parent(survey)), OWN)
        return next(iter([*existing, *known]), OWN)

    def _offer(self, chosen: str) -> None:
        if self._counting:
            choices = {id: self._pair(other) for id, other in self._others.items()}
            choices[OWN] = "This survey. Make households from its rows"
        else:
            choices = {id: other.name for id, other in self._others.items()}
            choices[OWN] = "New households, made from this survey's rows"
        self.chooser.offer(choices, chosen)
        self._choose()

    def _pair(self, other: Survey) -> str:
        if (existing := self._existing.get(other.id)) is None:
            return f"Link this survey with {quoted(other.name)}"
        if existing.is_parent(self._survey):
            return other.name
        return f"This survey. Its households are in {quoted(other.name)}"

    def _import(self) -> None:
        if (path := ask_file(self._dialog)) and (survey := import_survey(self._dialog, path)):
            self._others[survey.id] = survey
            self._offer(survey.id)

    def _choose(self) -> None:
        other = self._others.get(self._choice)
        self.keys.setText(keys_text(known_keys(self._survey, other)) if other else ", ".join(self._own_keys))
        self._form.setRowVisible(self._keys_row, self.is_new)
        self._named = False
        self.name.clear()
        self._change_keys()

    def _list_keys(self) -> None:
        parts = {part.partition("=")[0].strip(): part.strip() for part in self.keys.text().split(",") if part.strip()}
        stored = (item for item in items_of(self._survey) if item.name in self._survey.names)
        popup = Popup(self.keys, stored, next(iter(parts), ""), ticks=True)
        popup.show_ticked(parts)

        def tick(names: list[str]) -> None:
            popup.show_ticked(names)
            self.keys.setText(", ".join(parts.get(name, name) for name in names))
            self._change_keys()

        popup.ticks_changed.connect(tick)

    def _change_keys(self) -> None:
        """Which survey has the one row is asked again for other identifiers."""
        both = filter(None, (self._survey, self._others.get(self._choice)))
        sides = {each.id: each.name for each in sorted(both, key=lambda each: each.size)}
        self.one_side.offer({"": "Choose…", **sides}, "")
        self._try()

    def _rename(self) -> None:
        self._named = True
        self._try()

    def _try(self) -> None:
        self.linked, asking = None, bool(self.one_side.currentData())
        try:
            made = self._existing.get(self._choice) or self._made()
            text, notes = self._described(made)
        except InputError as error:
            asking = asking or isinstance(error, RepeatsOnBothSides)
            self._show(str(error), "error" if self.keys.text() or not self.is_new else "muted", [])
        else:
            self.linked = made
            self._show(text, "", notes)
            if not self._named:
                self.name.setText(MEMBERS if self._choice == OWN else made.name_in(self._survey))
        self._asking.setVisible(asking)
        self.changed.emit()

    def _made(self) -> Linked:
        survey, other = self._survey, self._others.get(self._choice)
        keys = named_keys(self.keys.text(), survey, other or survey, KEYS)
        name = self.name.text() if self._named else None
        if other is None:
            return households(survey, [ours for ours, _ in keys], MEMBERS if name is None else name)
        one_side = self.one_side.currentData()
        return linked(survey, other, keys, name, other_has_many=one_side == survey.id if one_side else None)

    def _described(self, made: Linked) -> tuple[str, list[Note]]:
        notes = [Note("warning" if each.is_fault else "info", "strays", each.sentence) for each in made.strays]
        if made.too_large:
            notes.insert(0, Note("warning", "large_household", made.too_large))
        if self._choice != OWN:
            return made.summary, notes
        if made.matches.sizes.max() == 1:
            notes.insert(0, Note("warning", "no_roster", _NO_ROSTER))
        return made.making, notes

    def _show(self, text: str, look: str, notes: Sequence[Note]) -> None:
        say(self.outcome, text)
        restyle(self.outcome, "look", look)
        self.notes.show_notes(notes)
