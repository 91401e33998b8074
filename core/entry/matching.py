"""Going through every form of another person's file, so that each one is either taken or named."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from core.entry.pairing import Pairing
from core.entry.relinking import relinked
from core.notation.formats import COUNT
from core.problems import InputError, quoted
from core.survey.rosters import parts_of_whole, questionnaire_of, rosters_of
from core.survey.survey import Survey


class FormMatch(NamedTuple):
    theirs: Survey
    ours: Survey | None = None  # None if only they have the form
    certain: bool = True  # if not, the two share only their variables


def matches(ours: Sequence[Survey], theirs: Sequence[Survey], in_view: Survey | None = None) -> list[FormMatch]:
    """One for each of their forms: by id, or else by name. The survey in view is first, and may match by variables.

    A roster goes with its questionnaire, unless the same survey is a form of its own on the other side.
    """
    found: dict[str, FormMatch] = {}
    forms = {each.id for each in (*ours, *theirs) if questionnaire_of(each) is each}
    ours, theirs = ([each for each in side if each.id in forms] for side in (ours, theirs))
    tests: tuple[tuple[Callable[[Survey, Survey], bool], bool], ...] = (
        (lambda one, other: one.id == other.id, True),
        (lambda one, other: one.name == other.name, True),
        (lambda one, other: one is in_view and set(one.names) == set(other.names), False),
    )
    for alike, certain in tests:
        for other in theirs:
            free = (each for each in ours if all(match.ours is not each for match in found.values()))
            if other.id not in found and (one := next((each for each in free if alike(each, other)), None)):
                found[other.id] = FormMatch(other, one, certain)
    every = (found.get(each.id, FormMatch(each)) for each in theirs)
    return sorted(every, key=lambda match: match.ours is not in_view)


@dataclass
class ExchangeOutcome:
    """What to put into the project in one step, and what to tell the user."""

    settled: list[tuple[Pairing, Survey]] = field(default_factory=list)  # each with ours as it has become
    added: list[Survey] = field(default_factory=list)
    linked: list[Survey] = field(default_factory=list)  # those added and any at the ends of their links, as they end
    remarks: list[str] = field(default_factory=list)  # on all the work in their file that was not taken

    @property
    def surveys(self) -> list[Survey]:
        every = (*(part for _, survey in self.settled for part in parts_of_whole(survey)), *self.added, *self.linked)
        return list({survey.id: survey for survey in every}.values())

    def leave(self, theirs: Survey, reason: str) -> None:
        self.remarks.append(f"{quoted(theirs.name)} was left out. Records in it: {COUNT(theirs.size)}. {reason}")


def gone_through(
    found: Sequence[FormMatch],
    open_record: Mapping[str, str],
    settle: Callable[[Pairing], Survey | None],
    add: Callable[[Survey], bool] | None = None,
) -> ExchangeOutcome:
    """`settle` gives ours as it is to become, or None to skip the form. `add` is asked of a form that only they have.

    `open_record` is their file's. Without `add`, no form is added.
    """
    outcome = ExchangeOutcome()
    for theirs, ours, _ in found:
        if ours is not None:
            _settle(outcome, ours, theirs, settle)
        elif add is None:
            outcome.leave(theirs, "This project has no such form.")
        elif add(theirs):
            outcome.added.append(theirs)
        else:
            outcome.leave(theirs, "You skipped it.")
        if open_record.get(theirs.id):
            outcome.remarks.append(
                f"Their file has a half-typed questionnaire in {quoted(theirs.name)}. What they typed in it was left "
                "out. Ask them to finish it and to send the file again."
            )
    now = {survey.id: survey for survey in outcome.surveys}
    here = {theirs.id: now.get(ours.id, ours) for theirs, ours, _ in found if ours}
    for lines in (lines for pairing, _ in outcome.settled for lines in pairing.rosters.values()):
        here[lines.theirs.survey.id] = now[lines.ours.survey.id]
    forms = {match.theirs.id: match.theirs for match in found}
    rosters = {
        form.id: [each.survey for each in rosters_of(form) if each.survey.id not in forms] for form in forms.values()
    }
    added = [*outcome.added, *(each for form in outcome.added for each in rosters[form.id])]
    here |= {survey.id: survey for survey in added}
    outcome.linked, remarks = relinked([*forms.values(), *chain(*rosters.values())], here, added)
    outcome.remarks += remarks
    return outcome


def _settle(outcome: ExchangeOutcome, ours: Survey, theirs: Survey, settle: Callable[[Pairing], Survey | None]) -> None:
    try:
        pairing = Pairing(ours, theirs)
    except InputError as error:
        outcome.leave(theirs, str(error))
        return
    if (survey := settle(pairing)) is None:
        outcome.leave(theirs, "You skipped it.")
    else:
        outcome.settled.append((pairing, survey))
