"""The quick way through a large file agrees with the slow, and the limits hold."""

import csv
import io
import random

import pytest
import xlsxwriter

from core.problems import InputError
from core.progress import Cancelled
from core.reading import extent, grid, opening, text
from core.reading.opening import open_table

HEADER = ["id", "village", "migrants", "weight", "remark"]
ROWS = 4000


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_ROWS", 300)


def households(separator, quoting):
    chance = random.Random(1)
    rows = [HEADER]
    for number in range(1, ROWS + 1):
        weight = chance.choice([repr(chance.random() * 9), "12", "0.435", "2.5e-1", " 3.5", "-0.5", ""])
        village = chance.choice(["Ségou", "Rampur, East", "A village with a long name", "Village 7"])
        row = [number, village, chance.choice(["0", "1", "10", "NA", ""]), weight.replace(".", ".,"[separator == ";"])]
        rows.append(row + chance.choice([[], [""], ['said "later",\nand left'], ["long " * 20 * (number > 3000)]]))
    for aside in ([], [""] * 5, ["Subtotal", "", "7", "1"], HEADER, ["-----"], ["# checked"]):
        rows.insert(chance.randint(1100, 3000), aside)
    file = io.StringIO()
    csv.writer(file, delimiter=separator, quoting=quoting).writerows([*rows, [], ["Source: made up"]])
    return file.getvalue()


@pytest.mark.parametrize(("separator", "quoting"), [(",", csv.QUOTE_MINIMAL), (";", csv.QUOTE_ALL)])
def test_reading_by_block_agrees_with_reading_by_row(separator, quoting, loaded, monkeypatch):
    content, blocks, pack = households(separator, quoting), [], text.PackedBlock.of
    monkeypatch.setattr(text.PackedBlock, "of", lambda *given: blocks.append(pack(*given)) or blocks[-1])
    quick = loaded(content)
    monkeypatch.setattr(text.PackedBlock, "of", lambda *_: None)
    slow = loaded(content)
    assert len(blocks) > 5
    assert all(blocks)
    assert quick["id"].numbers.tolist() == list(range(1, ROWS + 1))
    assert (quick.origin, quick.file_rows.tolist()) == (slow.origin, slow.file_rows.tolist())
    assert [each.kind for each in quick.variables] == ["number", "text", "number", "number", "text"]
    for ours, theirs in zip(quick.variables, slow.variables, strict=True):
        assert (ours.levels.tolist(), ours.codes.tolist()) == (theirs.levels.tolist(), theirs.codes.tolist())


def test_only_the_chosen_variables_are_loaded_and_a_late_word_makes_text():
    opened = open_table("id,migrants\n" + "".join(f"{id},{'x' if id == 5432 else 0}\n" for id in range(2, 9000)), {})
    assert (opened.whole, opened.preview["migrants"].kind) == (False, "number")
    survey = opened.load(["migrants"])
    assert survey.names == ["migrants"]
    assert (survey["migrants"].text(5430), survey.row_number(5430)) == ("x", 5432)


def test_blank_rows_in_one_column_are_blanks_unless_they_end_it(loaded):
    migrants = loaded("migrants\n" + "0\n\n1\n" * 2000 + "\n" * 9000)["migrants"]
    assert (len(migrants), migrants.absent.sum()) == (6000, 2000)


def test_a_stray_comma_deep_in_a_file_is_named(loaded):
    with pytest.raises(InputError, match="Row 3002 has 3 cells"):
        loaded("id,income\n" + "7,500\n" * 3000 + "7,1,500\n" + "7,500\n" * 3000)


def test_progress_rises_and_can_cancel():
    opened, shares = open_table("migrants\n" + "0\n1\n" * 50_000, {}), []
    opened.load(None, shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.1 < 0.9 < shares[-1] <= 1

    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        opened.load(None, cancel)


@pytest.mark.parametrize(
    ("module", "limit"), [(opening, "MOST_FILE_BYTES"), (extent, "MOST_UNPACKED_BYTES"), (grid, "MOST_CELLS")]
)
def test_limits_of_size(module, limit, loaded, tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["migrants", 0, 1])
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="the limit of"):
        loaded(tmp_path / "book.xlsx")
