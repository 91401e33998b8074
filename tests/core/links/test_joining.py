import numpy as np
import pytest

from core.links.joining import join
from core.problems import InputError
from core.survey.survey import Survey
from core.survey.variable import Variable


def survey(name, **columns):
    made = (
        (Variable.of_texts if isinstance(cells[0], str) else Variable.of_numbers)(header, cells)
        for header, cells in columns.items()
    )
    return Survey(name, tuple(made))


def cells(joined, name):
    return [joined[name].text(row) for row in range(joined.size)]


def notes(joined):
    return {note.code: note.text for note in joined.origin.notes}


WOMEN = survey("wm", HH1=[1, 1, 2], HH2=[5, 5, 5], WM3=[2, 3, 2], wmweight=[0.5, 0.5, 2])
BIRTHS = survey("bh", hh1=[2, 1, 2], hh2=[5, 5, 5], LN=[2, 2, 2], BH4C=[1300, 1310, 1320], wmweight=[2, 0.5, 2])


def test_mics_files_are_joined_unasked_and_a_childless_woman_stays():
    joined = join(WOMEN, BIRTHS)
    assert joined.names == [*WOMEN.names, "BH4C_01", "BH4C_02"]
    assert (cells(joined, "BH4C_01"), cells(joined, "BH4C_02")) == (["1310", "", "1300"], ["", "", "1320"])
    assert (joined.id, list(notes(joined))) == (WOMEN.id, ["joined"])


def test_an_identifier_may_be_text_in_one_file_and_a_namesake_that_differs_is_kept():
    joined = join(survey("a", no=[7, 8], age=[30, 40]), survey("b", code=["008", "007"], age=[1, 2]), "no=code")
    assert cells(joined, "age_01") == ["2", "1"]


def test_unmatched_repeated_and_blank_identifiers_are_counted_and_named():
    women = survey("a", woman=[*range(1, 21), 20, np.nan])
    joined = join(women, survey("b", woman=[20, 77, np.nan], birth=[1, 2, 3]))
    assert cells(joined, "birth_01")[-4:] == ["", "1", "1", ""]
    ends = [notes(joined)[code].rpartition(": ")[2] for code in ("unmatched", "repeated_id", "blank_id")]
    assert ends == ["2 (rows 2, 3).", "2 (rows 20, 21).", "1 (row 22)."]


@pytest.mark.parametrize(
    ("parent", "children", "keys", "words"),
    [
        (survey("a", id=[1]), survey("b", id=[1]), "", "Name the columns"),
        (WOMEN, BIRTHS, "HH1, HH2", "tells them apart"),
        (BIRTHS, WOMEN, "", "one row for each"),
        (WOMEN, BIRTHS, "HH1, HH2, WM3=BH4C", "No row"),
        (WOMEN, BIRTHS, "HH1, line", "no column “line”"),
        (survey("a", woman=[1]), survey("b", woman=[1] * 100), "", "too many"),
        (join(WOMEN, BIRTHS), BIRTHS, "", "joined before"),
    ],
)
def test_a_doubtful_join_is_refused(parent, children, keys, words):
    with pytest.raises(InputError, match=words):
        join(parent, children, keys)
