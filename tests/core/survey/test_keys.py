import random

import numpy as np
import pytest

from core.project import file as project_file
from core.project.coding import Damage, Encoder
from core.project.project import Project
from core.project.soundness import check_project
from core.survey.editing import appended, with_cells, without_rows
from core.survey.patch import Patch
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import Variable


def imported(size, numbers=None):
    return Survey("Imported", (Variable.of_numbers("n", range(size)),), file_rows=numbers)


def by_record(survey):
    return dict(zip(survey["n"].numbers.tolist(), survey.record_keys.tolist(), strict=True))


@pytest.mark.parametrize("numbers", [None, np.arange(2, 26, 2), np.array([2, 3, 4, 5] * 3)])
@pytest.mark.parametrize("seed", range(8))
def test_a_record_keeps_its_key_and_its_mark_through_edits_undo_and_saving(seed, numbers, tmp_path):
    draw, survey = random.Random(seed), imported(12, numbers)
    marks = survey.marks.copy()
    marks["sitting"] = range(12)
    survey = survey.with_marks(marks)
    known = by_record(survey)
    for turn in range(100, 120):
        before = survey
        if survey.size and draw.random() < 0.5:
            survey = corrected(survey, without_rows(survey, [draw.choice([0, survey.size // 2, survey.size - 1])]))
        else:
            survey = appended(survey, [{"n": str(turn)}])
        assert all(known.setdefault(record, key) == key for record, key in by_record(survey).items())
        assert survey.marks["sitting"].tolist() == [record if record < 12 else 0 for record in by_record(survey)]
        assert {*survey.register.deleted, *survey.record_keys} == set(known.values())
        undone = Patch.between(survey, before).applied(survey)
        assert (by_record(undone), list(undone.register.deleted)) == (by_record(before), list(before.register.deleted))
    assert len(set(known.values())) == len(known)
    assert [each.key for each in survey.fieldwork.corrections] == survey.register.deleted.tolist()
    project_file.save(Project(surveys=(survey,)), tmp_path / "a.popdesk")
    assert by_record(project_file.load(tmp_path / "a.popdesk").surveys[0]) == by_record(survey)


def test_imported_rows_store_no_keys_and_only_copies_of_one_import_share_them():
    survey = imported(1000)
    copy = without_rows(with_cells(survey, {(5, "n"): "-1"}), [0])
    assert (len(copy.register.stored), copy.record_keys.tolist()) == (0, survey.record_keys[1:].tolist())
    assert not np.isin(imported(1000).record_keys, survey.record_keys).any()
    assert appended(survey, [{}]).record_keys[-1] != appended(survey, [{}]).record_keys[-1]


def test_the_patch_for_one_more_record_holds_one_key():
    survey = appended(imported(0), [{}] * 50_000)
    survey = without_rows(survey, range(0, 50_000, 10))
    longer = appended(survey, [{"n": "1"}])
    for patch in (Patch.between(survey, longer), Patch.between(longer, survey)):
        encoder = Encoder()
        assert len(str(encoder.encode(patch))) < 2000
        assert not encoder.arrays


@pytest.mark.parametrize(
    "lists",
    [{"stored": [7, 7]}, {"stored": [1, 2, 3, 4]}, {"stored": [0]}, {"stored": [1.5]}, {"twins": [5]}],
)
def test_keys_that_do_not_fit_are_damage(lists):
    survey = imported(3).with_register(**{name: np.array(keys) for name, keys in lists.items()})
    with pytest.raises(Damage, match="cannot be told apart"):
        check_project(Project(surveys=(survey,)))
