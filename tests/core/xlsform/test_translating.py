"""Popdesk asks and refuses just what a tablet would. The tablet is libxml2's XPath, on seeded random answers."""

import random

import pytest

from core.xlsform.form import read_form
from core.xlsform.paper import empty_form
from tests.core.xlsform.forms import CHOICES, workbook
from tests.core.xlsform.tablet import differences

HEADER = ["type", "name", "relevant", "constraint", "calculation"]
TYPES = {
    "a": "integer",
    "b": "decimal",
    "yes": "select_one yn",  # its name is also an answer
    "v": "select_one yn",
    "w": "select_one other_yn",
    "p": "select_one place",
    "m": "select_multiple why",
    "t": "text",
    "d": "date",
    "e": "date",
}
CALCULATED = [
    ["calculate", "flag", "", "", "${v} = 'yes' or ${a} > 2"],
    ["calculate", "maybe", "${p} != 2", "", "${w} != 'no'"],
    ["calculate", "gap", "${a} != ''", "", "(${d} - ${e}) div 365"],
    ["calculate", "either", "", "", "if(${a} > 1, ${v}, '')"],
]
OTHER_LIST = "other_yn | yes | Oui\nother_yn | no | Non\nother_yn | dk | Ne sait pas"


def read(tmp_path, rows):
    questions = [[type, name] for name, type in TYPES.items()]
    path = workbook(tmp_path / "f.xlsx", survey=[HEADER, *questions, *CALCULATED, *rows], choices=CHOICES + OTHER_LIST)
    return empty_form(read_form(path))


class Writer:
    """Random XPath. `own` is the name of the question that the dot is like, if any."""

    def __init__(self, seed, own=""):
        self.random, self.own = seed, own

    def one(self, *choices):
        return self.random.choice(choices)

    def name(self, *names):
        return "." if self.own in names and self.random.random() < 0.6 else f"${{{self.one(*names)}}}"

    def number(self, depth):
        if depth <= 0:
            counted = f"count-selected({self.name('m')})", f"string-length({self.name('t', 'v')})"
            return self.one(*[self.name("a", "b", "p", "gap")] * 4, "0", "2", "-88", "7.5", *counted)
        one, other = self.number(depth - 1), self.number(depth - 2)
        return self.one(
            f"{one} {self.one('+', '-', '*')} {other}",
            f"({one} - {other})",
            f"{one} {self.one('div', 'mod')} 4",
            f"{self.one('int', 'number')}({one})",
            f"{self.one('min', 'max')}({one}, {other})",
            f"coalesce({self.name('a', 'b')}, {other})",
            f"if({self.test(depth - 1)}, {one}, {self.one(other, repr(''))})",
            f"number({self.name('t')})",
            f"({self.name('d', 'e')} - {self.name('d', 'e')})",
        )

    def test(self, depth):
        sign, equal = self.one("=", "!=", "<", "<=", ">", ">="), self.one("=", "!=")
        if depth <= 0 or self.random.random() < 0.3:
            return self.one(
                *[f"{self.number(depth)} {sign} {self.number(depth - 1)}"] * 3,
                f"{self.name('v', 'w', 't', 'either')} {equal} '{self.one('yes', 'no', 'dk', 'na', 'maybe')}'",
                f"{self.name('v', 'w', 't')} {equal} {self.name('yes', 'w', 't', 'either')}",
                f"{self.name('a', 'p', 'm', 't')} {equal} {self.one('-99', repr('-88'), repr('1'), '2')}",
                f"{self.name(*TYPES, 'gap', 'either')} {equal} ''",
                f"selected({self.name('m', 'v')}, '{self.one('work', '-99', 'dk', 'yes')}')",
                f"selected({self.name('m')}, {self.name('t', 'a')})",
                f"{self.name('d', 'e')} {sign} {self.one(repr('2020-01-01'), self.name('d', 'e'))}",
                f"{self.name('d', 'e')} {sign} {self.name('d', 'e')} - {self.one('762', '761.5', self.name('a'))}",
                self.one("${flag}", "${maybe}", "${a}", "${t}", "${flag} = 0", "true()"),
            )
        one, other = self.test(depth - 1), self.test(depth - 1)
        return self.one(
            f"{one} and {other}",
            f"{one} or {other}",
            f"({one} or {other})",
            f"not({one})",
            f"if({one}, {other}, {self.test(0)})",
        )


@pytest.mark.parametrize("seed", range(3))
def test_random_rules_ask_and_refuse_as_a_tablet_does(tmp_path, seed):
    chance, rows = random.Random(seed), []
    for at in range(120):
        own = chance.choice(list(TYPES))
        rows.append([TYPES[own], f"q{at}", Writer(chance).test(3), ""])
        rows.append([TYPES[own], f"c{at}", "", Writer(chance, own).test(3)])
    outcome = read(tmp_path, rows)
    assert outcome.omissions == ()
    assert differences(outcome.form, outcome.survey, {row[1] for row in rows}, 150, chance) == []


@pytest.mark.parametrize(
    ("relevant", "only_if"),
    [
        ("(${v} = 'yes') and (${a} >= 15)", 'v = "yes" and a >= 15'),
        ("${v} != ‘yes’", 'not holds(v = "yes")'),
        ("${p} = '-88'", "code(p) = -88"),
        ("${t} != ''", "answered(t)"),
        ("selected(${m}, 'work') or 0 < ${a} mod 2", 'selected(m, "work") or mod(a, 2) > 0'),
        ("${flag}", "flag"),
        ("../a > 1", "a > 1"),
        ("today() - ${d} > 365", "today() - d > 365"),
    ],
)
def test_a_skip_is_no_longer_than_it_has_to_be(tmp_path, relevant, only_if):
    assert read(tmp_path, [["integer", "q", relevant]]).survey.question("q").only_if == only_if


@pytest.mark.parametrize(
    ("constraint", "must"),
    [
        ("(. >= 0 and . < 130) or . = '-99'", "(q >= 0 and q < 130) or q = -99"),
        ("${q} != 3", "q != 3"),
        (". <= ${a}", "not answered(q) or holds(q <= a)"),
    ],
)
def test_a_check_is_guarded_only_where_a_blank_could_fail_it(tmp_path, constraint, must):
    assert read(tmp_path, [["integer", "q", "", constraint]]).survey.question("q").must == must


@pytest.mark.parametrize(
    "cell",
    ["${a} >", "((${a}", "${nobody} = 1", "regex(${t}, 'x')", "${a}[1]", "not()", "(" * 500, "1 + " * 3000 + "${a}"],
    ids=lambda cell: cell[:20],
)
def test_a_cell_that_cannot_be_read_is_listed(tmp_path, cell):
    outcome = read(tmp_path, [["integer", "q", cell, cell], ["calculate", "c", "", "", cell + " + (" * 9]])
    assert [each.header for each in outcome.omissions] == ["relevant", "constraint", "calculation"]
