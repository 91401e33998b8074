"""A half-typed correction, while its survey changes beneath it."""

import json

import pytest

from core.entry.answers import answers_in
from core.entry.keying import Keying
from core.entry.pairing import Pairing
from core.entry.prepared import PreparedForm
from core.entry.reconciling import merged
from core.survey.editing import with_cells, without_rows


@pytest.fixture
def survey(keyed):
    return keyed(["1 1 4 1 2", "1 2 5 1 1 2"])


def begun(survey, **typed):
    keying = Keying.correcting(PreparedForm(survey), survey, 1)
    keying.typed.update(typed)
    return keying.saved(survey)


def resumed(survey, saved):
    """Twice, since the page saves it again each time that it is shown."""
    form = PreparedForm(survey)
    return Keying.resumed(form, survey, Keying.resumed(form, survey, saved).saved(survey))


def to_the_end(keying, survey):
    return keying.go_to(survey, len(survey.names))


def test_it_does_not_land_on_the_record_that_takes_its_row_number(survey, keyed):
    after = merged(Pairing(without_rows(survey, [1]), keyed(["2 7 9 1 2"])), {}, "theirs")
    assert after.row_number(1) == survey.row_number(1)
    assert Keying.resumed(PreparedForm(after), after, begun(survey, size="6")) is None


def test_it_takes_in_a_change_to_another_answer_and_to_the_id(survey):
    after = with_cells(survey, {(1, "caste"): "3", (1, "serial"): "20"})
    keying = resumed(after, begun(survey, size="6"))
    assert (keying.shown("caste"), to_the_end(keying, after)) == ("3", None)
    assert list(answers_in(keying.corrected(after), 1).values()) == ["1", "20", "6", "3", "1", "2"]


@pytest.mark.parametrize(
    ("typed", "name", "reason"),
    [
        ({"size": "6"}, "size", "“size” was changed to “3” after you began. Your correction makes it “6”."),
        ({"any_away": "2"}, "migrants", "“migrants” was changed to “3” after you began. Your correction makes it “0”."),
    ],
)
def test_it_asks_before_it_replaces_a_change(survey, typed, name, reason):
    after = with_cells(survey, {(1, name): "3"})
    keying = resumed(after, begun(survey, **typed))
    objection = to_the_end(keying, after)
    assert objection[:2] == (reason, False)
    keying.confirm(objection)
    assert to_the_end(keying, after) is None
    assert keying.corrected(after).fieldwork.corrections[0].new in typed.values()


def test_format_2_resumes_by_row_number_if_the_id_agrees(survey):
    given = answers_in(survey, 1)
    saved = json.dumps(["correct", 2, "caste", given, given | {"size": "6"}])
    keying = resumed(without_rows(survey, [0]), saved)
    assert (keying.row, keying.name, keying.typed["size"]) == (0, "caste", "6")
    assert Keying.resumed(PreparedForm(survey), with_cells(survey, {(1, "village"): "9"}), saved) is None
    assert resumed(survey, json.dumps(["enter", None, "serial", {}, {"village": "4"}])).typed["village"] == "4"
