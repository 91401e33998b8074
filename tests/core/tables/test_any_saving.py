"""Any way of saving a table reads as the clean one, and the quick way through a large file agrees with the slow."""

import csv
import io
from collections import Counter
from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from core.problems import InputError
from core.registry import ANALYSES
from core.tables.reader import read

many = settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])


@st.composite
def saved(draw, header, body):
    """The table's bytes, as some program in some country might write them."""
    chance = draw(st.randoms(use_true_random=False))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    separator, decimal, group = draw(st.sampled_from([",.,", ";,.", ";, ", "\t.,", "\t, ", "|.'"]))
    digits = draw(st.sampled_from(["0123456789"] + ["०१२३४५६७८९", "০১২৩৪৫৬৭৮৯"] * (encoding != "cp1252")))
    marks = str.maketrans("0123456789.,", digits + decimal + group)
    grouping = draw(st.sampled_from(["", ","]))
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    rows = [[cell if isinstance(cell, str) else f"{cell:{grouping}}".translate(marks) for cell in row] for row in body]
    rows = [list(map(case, header)), *rows]
    if draw(st.booleans()):
        rows = [[*row, "Remarks" if not at else "vérifié, ok"] for at, row in enumerate(rows)]
    order = draw(st.permutations(range(len(rows[0]))))
    rows = [[row[at] for at in order] for row in rows]
    for _ in range(draw(st.integers(0, 2))):
        rows.insert(chance.randint(1, len(rows)), chance.choice([[], [""] * len(order)]))
    above = draw(st.sampled_from([[], [["Enquête 2024"], []], [["Table 3: Rampur, Bihar"]]]))
    below = draw(st.sampled_from([[], [[], ["Source: field survey, 2024"]], [["* provisional"]]]))
    file = io.StringIO()
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    ending = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    csv.writer(file, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(above + rows + below)
    return file.getvalue().encode(encoding)


@many
@given(st.data(), st.lists(st.integers(0, 5_000_000), min_size=2, max_size=9), st.booleans())
def test_a_frequency_table(imported, data, frequencies, totalled):
    frequencies.append(7)
    body = [*enumerate(frequencies), *[("Total", sum(frequencies))] * totalled]
    dataset = imported(data.draw(saved(["Number of migrants", "Households"], body)))
    assert dataset.table.rows == tuple((str(count), str(times)) for count, times in enumerate(frequencies))
    assert {note.code for note in dataset.notes} <= {"footnotes", "encoding"}


@many
@given(st.data(), st.lists(st.integers(0, 6), min_size=2, max_size=30))
def test_a_household_list(imported, data, counts):
    dataset = imported(data.draw(saved(["ID", "Migrants"], list(enumerate(counts, 1)))))
    assert {int(count): int(times) for count, times in dataset.table.rows} == Counter(counts)


@many
@given(st.data(), st.lists(st.tuples(st.integers(1000, 10**8), st.integers(1, 999)), min_size=2, max_size=8))
def test_a_campaign_series(imported, data, surveys):
    body = [(str(2000 + at), women, share / 1000) for at, (women, share) in enumerate(surveys)]
    dataset = imported(data.draw(saved(["Year", "Women", "Share"], body)), "campaign")
    assert dataset.table.rows == tuple(tuple(map(str, row)) for row in body)


PIECES = [*'0123,,;\t\n\n\n" .-+%', "migrants", "year", "Total", "NA", "8+", "1,250", "2001-03-25", "1e9", "é", "#"]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from(list(ANALYSES.values())))
def test_any_text_is_refused_or_gives_a_table(pieces, analysis):
    with suppress(InputError):
        assert read("".join(pieces), analysis.data).table.rows


def test_a_bad_cell_deep_in_a_file_is_named(refusal):
    lines = ["id,migrants", *(f"{number},{number % 3}" for number in range(2, 9000))]
    lines[1000:5400:7] = [("", ",")[at % 2] for at in range(1000, 5400, 7)]
    lines[5431] = "5432,x"
    assert refusal("\n".join(lines)).text.startswith("Row 5432, column “migrants”")


def test_blank_rows_in_one_column_are_missing_unless_they_end_it(notes):
    assert notes("migrants\n" + "0\n\n2\n" * 3000 + "\n" * 20_000) == {
        "excluded": "Left out as missing: 3,000 of 9,000."
    }
