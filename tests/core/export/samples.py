"""Chapters and tables to export, and a reader for HTML."""

import functools
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from core.dataset import DataSet
from core.export.inventory import inventory
from core.export.layout import lines, spans
from core.notation.formats import COUNT, P_VALUE, PERCENT, fixed, significant
from core.notation.table import Table
from core.project.project import Project
from core.project.results import analyse
from core.project.state import TabState
from core.reading.opening import open_table
from core.registry import ANALYSES
from core.result import Heading, ResultTable, RowHeading, Shown, display, plain
from core.roles.deriving import dataset_from
from core.survey.survey import Origin

FORMULAS = ("=1+1", "+A1", "-2+3", "@SUM(A1)", " =1+1", "\t=1+1", "＝1+1")
MARKUP = ("<b>x</b>", "a_b & 5%", "<r>x</r>", "&amp;")
SCRIPTS = ("कोसी नदी", "কুমিল্লা")
NAMES = ("=1+1", *MARKUP, *SCRIPTS)

NUMBERS = ResultTable(
    "numbers",
    "Numbers",
    "One of each kind.",
    (
        Heading("key", "Key", hidden=True),
        Heading("row", "Row"),
        Heading("count", "Count", COUNT),
        Heading("share", "Share", PERCENT),
        Heading("rate", "θ", significant(4)),
        Heading("p", "p", P_VALUE),
    ),
    (
        ("a", "First", 1234567, 1 / 3, -2 / 3, 0.04567),
        ("b", "Second", Shown(5.25, fixed(2), "ᵃ"), None, 5.128e-8, 1e-9),
        ("c", "χ²", 7, float("nan"), float("inf"), 1),
    ),
    footnotes=("ᵃ Pooled.",),
    summary_rows=1,
)

FEW, TOO_FEW = replace(PERCENT, caution="brackets"), replace(PERCENT, caution="star")
BLOCKS = ResultTable(
    "blocks",
    "Blocks",
    "Women by use.",
    (
        Heading("level", "Background"),
        Heading("none", "None", PERCENT, "Uses no method", over="Method"),
        Heading("se", "SE", PERCENT, hidden=True),
        Heading("modern", "Modern", PERCENT, over="Method"),
        Heading("n", "Women", COUNT),
    ),
    (
        ("Urban", 0.625, 0.01, 0.375, 1400),
        ("Rural", Shown(0.75, FEW), 0.01, Shown(0.25, FEW), 40),
        ("Urban", Shown(0.9, TOO_FEW), 0.01, Shown(0.1, TOO_FEW), 10),
        ("Urban", 0.5, 0.01, 0.5, 1390),
        ("All women", 0.6, 0.01, 0.4, 1440),
    ),
    ("* Too few.",),
    summary_rows=1,
    row_headings=(
        RowHeading(0, "Residence"),
        RowHeading(2, "Region"),
        RowHeading(2, "North", 1),
        RowHeading(3, "South", 1),
    ),
)


def large_table(categories, blocks, levels=4, limits=True, name="Category {}"):
    """As a survey report has it. No two of its numbers are the same."""
    headings = [Heading("level", "Background")]
    for category in map(name.format, range(categories)):
        labels, over = (("Value", "95% low", "95% high"), category) if limits else ((category,), "Method")
        headings += [Heading(f"{category} {label}", label, fixed(1), over=over) for label in labels]
    headings.append(Heading("n", "Number of women", COUNT))
    rows = [
        (f"Level {row // levels}.{row % levels}", *range(100 * row, 100 * row + len(headings) - 1))
        for row in range(blocks * levels + 1)
    ]
    above = tuple(RowHeading(block * levels, f"Block {block}") for block in range(blocks))
    return ResultTable("large", "Large", "Many rows.", tuple(headings), tuple(rows), summary_rows=1, row_headings=above)


def text_table(texts):
    return ResultTable("texts", "Texts", texts[0], (Heading("text", texts[0]),), tuple((text,) for text in texts))


def grid(table):
    """The table as it is printed, with a merged cell as one."""
    upper = [span.text for span in spans(table.shown_headings)]
    body = ([line.label] if line.is_heading else [*map(display, line.cells)] for line in lines(table))
    return [*([upper] if upper else []), [heading.label for heading in table.shown_headings], *body]


def as_stored(cell):
    """What a workbook must hold for a cell. It keeps 16 digits, and Excel reads 15."""
    value = plain(cell)
    return pytest.approx(value, rel=1e-15, abs=0) if isinstance(value, int | float) else value or None


def reported(chapter):
    return [table for table in chapter.result.tables if table.in_report]


@functools.cache
def example(name):
    return analyse(ANALYSES[name], TabState(ANALYSES[name].examples))


def project():
    return [example(name) for name in ANALYSES]


@functools.cache
def oddly_named():
    """Migration by groups, with an awkward name wherever a user can type one."""
    counts = (200, 70, 30, 12, 6, 3, 1)
    rows = [(name, migrants, count + at) for at, name in enumerate(NAMES) for migrants, count in enumerate(counts)]
    dataset = DataSet(
        "=1+1 <b>x</b>", "grouped", Table.of(("group", "migrants", "households"), rows), "<i>a_b</i> & 5%"
    )
    return analyse(ANALYSES["migration"], TabState((dataset,), options={"seed": "8675309"}))


def village(**roles):
    """Eight households with names, of which one gave no answer."""
    rows = (f"Sita {at},{count},{at % 2}" for at, count in enumerate((0, 0, 0, 0, 1, 1, 2, 99)))
    survey = open_table("\n".join(["head,migrants,rural", *rows]), {}).load(None, lambda _: None)
    survey = replace(survey, name="Village", origin=Origin(source="village.csv"))
    return dataset_from(survey, ANALYSES["migration"].data, {"column": "migrants", "missing": "99", **roles})


def ward(first=71):
    layout = ANALYSES["migration"].examples[0].layout
    return DataSet("Ward 9", layout, Table.of(("migrants", "households"), [(0, first), (1, 13)]))


@functools.cache
def archive():
    """Migration has a table that was edited after it was pinned and a survey, and neither is in view."""
    state = TabState(ANALYSES["migration"].examples).adding(ward(70)).pinning("A").with_dataset(ward())
    linked = village()
    state = state.adding(replace(linked, table=Table(linked.table.columns)))
    return inventory(Project().with_tab("migration", replace(state, current=0)), {"campaign": "The table is empty."})


class Page(HTMLParser):
    """An HTML document's tags, its text, and its tables as grids of text."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.tables, self.text, self._in_cell = [], [], "", False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.tables[-1][-1][-1] += data
