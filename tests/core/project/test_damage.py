"""Project files that are cut short, altered or made to be unreasonable. The oracle is the project that was saved."""

import io
import json
import os
import random
import stat
import tracemalloc
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from core.entry.answers import answers_in
from core.problems import InputError
from core.project import container
from core.project.file import load, read, save
from core.project.keyed import keyed_work
from core.project.project import Project
from core.project.rescue import rescue
from core.survey.editing import appended
from core.survey.survey import Survey
from core.survey.variable import Variable
from tests import flat_forms

SAVED = Path(__file__).parent / "saved"


def households(count):
    draw, form = random.Random(count), flat_forms.households()
    lines = ([1 + at // 50, 1 + at % 50, *(draw.randint(1, most) for most in (9, 4, 2, 3))] for at in range(count))
    return Project(surveys=(appended(form, [dict(zip(form.names, map(str, line), strict=True)) for line in lines]),))


def columns(project):
    return {each.name: [each.text(row) for row in range(len(each))] for each in project.surveys[0].variables}


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def memory_to_refuse(path):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="is damaged"):
            load(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.popdesk"


@pytest.mark.parametrize("count", [12, 604])
def test_a_changed_bit_never_changes_an_answer_and_costs_one_named_variable_at_most(path, count):
    save(project := households(count), path)
    content, expected, draw, refused = path.read_bytes(), columns(project), random.Random(1), 0
    for _ in range(400):
        changed = bytearray(content)
        changed[draw.randrange(len(content))] ^= 1 << draw.randrange(8)
        path.write_bytes(changed)
        try:
            found = load(path)
            assert (columns(found), found.tabs) == (expected, dict(project))
        except container.Damaged:
            refused += 1
            rest, (loss,) = rescue(path)
            lost = [name for name, cells in columns(rest).items() if cells != expected[name]]
            assert all(f"“{name}” are lost" in loss and not any(columns(rest)[name]) for name in lost)
            assert rest.surveys[0].fieldwork.questions == project.surveys[0].fieldwork.questions
            assert keyed_work(rest).records == count
            assert loss in rest.surveys[0].origin.notes[0].text
    assert (refused > 0) == (count > 200)  # short arrays are in the JSON, which is kept twice


@pytest.mark.parametrize("version", [2, 3])
def test_a_file_that_has_lost_only_its_end_opens_whole_and_is_known_to_be_damaged(path, version):
    saved = SAVED / f"version-{version}.popdesk"
    path.write_bytes(saved.read_bytes()[:-30])
    assert (read(path).flawed, read(saved).flawed) == (True, False)
    assert columns(load(path)) == columns(load(saved))


def test_a_file_that_is_cut_anywhere_gives_only_right_answers_and_names_the_rest(path):
    save(project := households(604), path)
    content, expected, partly = path.read_bytes(), columns(project), 0
    for length in range(0, len(content), 97):
        path.write_bytes(content[:length])
        try:
            rest, losses = rescue(path)
        except InputError:
            continue
        for name, cells in columns(rest).items() if rest.surveys else ():
            partly += cells != expected[name]
            assert cells == expected[name] or (not any(cells) and any(f"“{name}”" in each for each in losses))
        assert rest.surveys or losses == ["The survey “Households” is lost."]
        save(rest, path)
    assert partly


def test_the_plain_text_of_an_older_format_is_rescued_up_to_where_it_breaks_off(path):
    save(project := households(12), path)
    document = json.loads(members(path)["project.json"]) | {"version": 2}
    del document["surveys"][0]["register"]
    path.write_text(container._layout(document)[:-30], encoding="utf-8")
    with pytest.raises(InputError, match="breaks off"):
        load(path)
    rest, (loss,) = rescue(path)
    assert (columns(rest), rest.tabs) == (columns(project), dict(project))
    assert "The end of the file cannot be read" in loss


def test_a_project_that_would_not_open_never_replaces_a_good_file(path):
    save(good := households(3), path)
    (survey,), before = good.surveys, path.read_bytes()
    with pytest.raises(InputError, match="was not saved, because the new file would not open: the row numbers"):
        save(Project(surveys=(replace(survey, file_rows=np.arange(9)),)), path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def test_a_version_2_survey_that_kept_the_numbers_of_deleted_rows_opens(path):
    save(project := households(3), path)
    document = json.loads(members(path)["project.json"]) | {"version": 2}
    del document["surveys"][0]["register"]
    document["surveys"][0]["file_rows"] = {"type": "int32", "values": list(range(2, 50))}
    path.write_text(json.dumps(document), encoding="utf-8")
    assert answers_in(load(path).surveys[0], 2) == answers_in(project.surveys[0], 2)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot flush a folder")
def test_the_folder_is_flushed_once_the_file_is_in_place(path, monkeypatch):
    flushed = []
    monkeypatch.setattr(os, "fsync", lambda at: flushed.append((stat.S_ISDIR(os.fstat(at).st_mode), path.exists())))
    save(households(1), path)
    assert flushed == [(False, False), (True, True)]


@pytest.mark.parametrize("part", ["project.json", "arrays/0", "arrays/1"])
def test_deep_nesting_is_refused(path, part):
    with pytest.raises(InputError, match="is damaged"):
        load(zipped(path, members(SAVED / "version-2.popdesk") | {part: b"[" * 200_000}))


@pytest.mark.parametrize("part", ["project.json", "arrays/0", "arrays/1"])
@pytest.mark.parametrize("admits_its_size", [True, False])
def test_a_small_file_that_unpacks_to_a_great_deal_is_refused_before_it_is_unpacked(path, part, admits_its_size):
    size = 120_000_000
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=4) as archive:
        for name, content in (members(SAVED / "version-2.popdesk") | {part: bytes(size)}).items():
            archive.writestr(name, content)
    claim = size if admits_its_size else 600
    path.write_bytes(buffer.getvalue().replace(size.to_bytes(4, "little"), claim.to_bytes(4, "little")))
    assert memory_to_refuse(path) < 10_000_000


def test_a_real_survey_opens_however_tightly_it_packs(path, monkeypatch):
    monkeypatch.setattr("core.project.parts._ALWAYS_ALLOWED", 0)
    blank = (Variable.of_numbers(f"birth_{at}", np.full(400_000, np.nan)) for at in range(20))
    texts = Variable.of_texts("note", (str(at) + "." * 50_000 for at in range(300)))
    for survey in (Survey("Blank", tuple(blank)), Survey("Padded", (texts,))):
        save(Project(surveys=(survey,)), path)
        assert load(path).surveys[0].size == survey.size
