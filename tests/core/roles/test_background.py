"""Background variables as blocks of rows."""

import numpy as np
import pytest

from core.problems import InputError
from core.records import Records
from core.roles.assigning import chosen_columns
from core.roles.background import BY, blocks_of
from core.stats.design import Design
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable

NAN = float("nan")
SURVEY = Survey(
    "Village",
    (
        Variable.of_texts("zone", ["North", "north ", "South", "South", "", "West"]),
        Variable.of_numbers("h6", [1, 0, 1, NAN, 0, 0], label="area", value_labels={"0": "urban", "1": "rural"}),
        Variable.of_numbers("other", [NAN, NAN, NAN, 4, NAN, NAN]),
    ),
)


def blocks(survey, text, kept=True):
    variables, mask = {BY.setting: tuple(chosen_columns(survey, BY, text))}, np.broadcast_to(kept, survey.size)
    return blocks_of(Records(survey, "", {BY.setting: text}, variables, {}, {}, mask, Design.of(survey.size)))


def test_each_variable_gives_one_block_of_the_kept_rows():
    zone, area = blocks(SURVEY, "zone, H6, zone", np.arange(6) < 5)
    assert ([str(level) for level in zone.levels], zone.missing) == (["North", "South"], 1)
    assert zone.codes.tolist() == [0, 0, 1, 1, BLANK, BLANK]
    assert [note.code for note in zone.notes] == ["spellings"]
    assert (area.name, area.title, [level.keys for level in area.levels]) == (
        "h6",
        "Area",
        [("urban", ""), ("rural", "")],
    )


def test_a_nested_block_has_only_the_pairs_that_occur():
    (block,) = blocks(SURVEY, "zone * h6")
    assert [str(level) for level in block.levels] == ["North, urban", "North, rural", "South, rural", "West, urban"]
    assert (block.name, block.title, block.missing) == ("zone*h6", "zone and area", 2)
    assert block.codes.tolist() == [1, 0, 2, BLANK, BLANK, 3]


@pytest.mark.parametrize("seed", range(5))
def test_every_record_is_in_the_level_that_has_its_two_values(seed):
    outer, inner = np.random.default_rng(seed).integers(0, 20, (2, 900))  # more pairs than one byte can number
    (block,) = blocks(Survey("S", (Variable.of_numbers("a", outer), Variable.of_numbers("b", inner))), "a*b")
    assert [block.levels[code].keys for code in block.codes] == list(zip(map(str, outer), map(str, inner), strict=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("zone*zone", "within one other"),
        ("zone*h6*other", "within one other"),
        ("zone*", "a name on each side"),
        ("h6*other", "No row has a value in both"),
        ("nothing", "no column “nothing”"),
    ],
)
def test_a_wrong_choice_is_refused_at_its_field(text, message):
    with pytest.raises(InputError, match=message) as raised:
        blocks(SURVEY, text)
    assert raised.value.problems[0].option == BY.setting


@pytest.mark.parametrize(
    ("text", "message"), [("id", "as an identifier has"), ("ward", "600 different values"), ("a*b", "gives 1,230 rows")]
)
def test_too_many_levels_are_refused(text, message):
    rows = np.arange(3000)
    columns = {"id": rows, "ward": rows % 600, "a": rows % 30, "b": rows % 41}
    with pytest.raises(InputError, match=message):
        blocks(Survey("S", tuple(Variable.of_numbers(*each) for each in columns.items())), text)
