import errno
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.formulas.computing import with_computed
from core.problems import InputError
from core.project.file import FORMAT_VERSION, load, save
from core.project.rescue import rescue
from core.project.results import analyse
from core.project.state import new_project
from core.registry import ANALYSES

SAVED = Path(__file__).parent / "saved"


@pytest.fixture
def path(tmp_path):
    save(new_project(), tmp_path / "a.popdesk")
    return tmp_path / "a.popdesk"


def members(path):
    if not zipfile.is_zipfile(path):
        return {"project.json": path.read_bytes()}
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, contents):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def test_every_format_version_has_a_saved_file():
    versions = sorted(json.loads(members(file)["project.json"])["version"] for file in SAVED.glob("*.popdesk"))
    assert versions == list(range(1, FORMAT_VERSION + 1))


def test_version_1_opens_whole():
    project = load(SAVED / "version-1.popdesk")
    migration, campaign = project["migration"], project["campaign"]
    village = migration.dataset
    assert (village.name, village.source, village.layout) == ("गाँव <b>1</b>", "Field book 3", "grouped")
    assert village.table.rows[:2] == (("east", "0", "40"), ("east", "1", "22"))
    assert dict(village.labels) == {"migrants": "Children", "households": "Women"}
    assert [note.code for note in village.notes] == ["excluded"]
    assert (migration.options, migration.compared) == ({"model": "negbin", "seed": "7"}, ("Nepal",))
    assert project["sterilization"].dataset.table.rows[-1] == ("3", "0,", "")
    assert project["fertility"].options == {"age_end": "4x"}
    assert [(each.name, each.options) for each in campaign.scenarios] == [("Slow", {"max_effort": "0.1"})]
    assert analyse(ANALYSES["migration"], migration).result.value("n") == 131
    assert analyse(ANALYSES["campaign"], campaign).result.table("scenarios").headings[-1].label == "Slow"


@pytest.mark.parametrize("version", [2, 3])
def test_a_survey_opens_whole_and_saves_again_as_it_was(path, version):
    project = load(SAVED / f"version-{version}.popdesk")
    survey, tab = project.surveys[0], project["migration"]
    assert tab.dataset.survey is tab.scenarios[0].dataset.survey is survey
    assert dict(tab.dataset.roles) == {"column": "migrants", "group": "गाँव"}
    assert [each.text(49) for each in survey.variables] == ["H049", "west", "99", "1.25", "2022-01-09", "2020-10"]
    assert (survey.size, survey.row_number(0), survey.edited, survey.origin.totals[0].row) == (300, 2, True, 302)
    assert (survey["migrants"].value_labels, survey["migrants"].absent.sum()) == ({"99": "Refused"}, 6)
    assert (survey.question("migrants").most, survey.marks["verified"].sum()) == ("20", 9)
    assert [(each.record, each.old, each.new) for each in survey.fieldwork.corrections] == [("H000", "0", "4")]
    assert (tab.datasets[-2].verification.cells, tab.datasets[-2].second_entry.rows) == (20, (("0",),))
    assert "H300" in project.open_record[survey.id]
    save(project, path)
    before, after = members(SAVED / "version-3.popdesk"), members(path)
    assert after.pop("project-spare.json") == after["project.json"]
    del before["project-spare.json"]
    wanted, written = (json.loads(each.pop("project.json")) | {"saved_by": ""} for each in (before, after))
    del written["tabs"]["tables"]  # which has only its example
    if version == 2:  # which had no formulas or links
        del wanted["surveys"][1], wanted["surveys"][0]["formulas"], wanted["surveys"][0]["links"]
    assert (wanted, before) == (written, after)


def test_version_3_opens_with_its_formulas_and_its_link():
    homes, villages = load(SAVED / "version-3.popdesk").surveys
    names = list(map(homes["गाँव"].text, range(homes.size)))
    assert with_computed(villages)["homes"].numbers.tolist() == [names.count("पूर्व"), names.count("west")] == [100, 100]
    far = with_computed(homes)["far"]
    assert (far.label, far.value_labels) == ("Far from a road", {"0": "Near", "1": "Far"})
    assert [far.text(row) == "1" for row in range(homes.size)] == [name == "west" for name in names]


def test_a_plain_dictionary_of_tabs_is_saved_with_the_surveys_that_it_uses(path):
    save(dict(load(SAVED / "version-2.popdesk")), path)
    assert load(path).surveys[0].size == 300


@given(st.integers(2, 1 << 30), st.booleans())
def test_a_file_that_is_cut_short_or_has_a_byte_changed_never_opens_as_other_data(tmp_path_factory, at, cut):
    content, path = bytearray((SAVED / "version-2.popdesk").read_bytes()), tmp_path_factory.mktemp("bytes") / "a"
    content[at % len(content)] ^= 0x55
    path.write_bytes(content[: at % len(content)] if cut else content)
    try:
        (survey,) = load(path).surveys
    except InputError as error:
        assert "is damaged" in str(error)  # noqa: PT017
        return
    for found, saved in zip(survey.variables, load(SAVED / "version-2.popdesk").surveys[0].variables, strict=True):
        assert np.array_equal(found.levels[found.codes], saved.levels[saved.codes])


@pytest.mark.parametrize("content", [b"", b"\x7f" * 600, b"\x00" * 599, b"\x80\x04N."])
def test_an_array_that_does_not_fit_is_refused(path, content):
    with pytest.raises(InputError, match="is damaged"):
        load(zipped(path, members(SAVED / "version-2.popdesk") | {"arrays/0": content}))


def test_a_newer_file_is_refused_by_name_and_left_untouched(path):
    path.write_text(text := json.dumps({**json.loads(members(path)["project.json"]), "version": FORMAT_VERSION + 1}))
    with pytest.raises(InputError, match=r"“a\.popdesk” was saved by a newer Popdesk"):
        load(path)
    assert path.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("content", [b"", b"\x00\xff\xfe", b"[]", b"{}", b'{"format": "popdesk"', b"[" * 100_000])
def test_what_is_not_a_project_is_refused(path, content):
    path.write_bytes(content)
    with pytest.raises(InputError, match="damaged or is not a Popdesk project"):
        load(path)


def places(value, path=()):
    yield path
    items = value.items() if isinstance(value, dict) else enumerate(value[:6]) if isinstance(value, list) else ()
    for key, item in items:
        yield from places(item, (*path, key))


@pytest.mark.parametrize("version", [1, 2, 3])
@given(st.data(), st.sampled_from([None, -1, 99, 0.5, True, 1e300, "x", "object", [], [[]], {}, {"x": 1}]))
def test_any_wrong_value_is_refused_plainly_or_gives_a_project_that_saves_again(tmp_path_factory, version, data, wrong):
    contents = members(SAVED / f"version-{version}.popdesk")
    document = holder = json.loads(contents["project.json"])
    part = data.draw(st.sampled_from(list(document)))
    *parents, last = data.draw(st.sampled_from(list(places(document[part], (part,)))))
    for key in parents:
        holder = holder[key]
    holder[last] = wrong
    path = zipped(tmp_path_factory.mktemp("damage") / "a.popdesk", contents | {"project.json": json.dumps(document)})
    try:
        project = load(path)
    except InputError:
        try:
            project = rescue(path).project
        except InputError:
            return
    surveys = map(with_computed, project.surveys)
    assert all(isinstance(each.text(0), str) for survey in surveys for each in survey.variables)
    save(project, path)
    saved = members(path)
    save(load(path), path)
    assert members(path) == saved


@pytest.mark.parametrize(("code", "cause"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_failed_save_names_the_cause_and_leaves_the_old_file_alone(path, monkeypatch, code, cause):
    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=cause):
        save(load(SAVED / "version-1.popdesk"), path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]
