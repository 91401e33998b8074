"""A Stata do-file that reads the CSV file, and applies its labels and missing codes."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

from core.export.survey.columns import GUARD, ExportedColumn, one_line

# Stata expands $name and `name' even in quotes. Such signs are written by their codes, in Mata where it is a label.
_SPECIAL = re.compile(r"""(["$`\\]|/(?=[/*])|(?<=\*)/)""")
_DATES = {"date": ("date", "YMD", "%td"), "month": ("monthly", "MY", "%tm")}
_LONGEST_LABEL = 80
_LARGEST_LABELLED = 2_147_483_620


def do_file(columns: Sequence[ExportedColumn], file: str, links: Sequence[str] = ()) -> str:
    lines = [
        "* Run this in the folder of the CSV file. It needs Stata 14 or later.",
        "version 14",
        f"local file = {_string(file)}",
        "import delimited ///",
        *(f"    {column.name} ///" for column in columns),
        """    using `"`macval(file)'"', clear varnames(nonames) rowrange(2) delimiters(",") ///""",
        """    encoding("utf-8") bindquotes(strict) case(preserve) stringcols(_all)""",
    ]
    for column in columns:
        lines += ["", *_convert(column), *_label(column)]
        if column.variable.formula:
            lines.append(_characteristic(f"{column.name}[formula]", column.variable.formula))
    lines += [_characteristic(f"_dta[link{at}]", text) for at, text in enumerate(links, 1)]
    return "\n".join(lines) + "\n"


def _characteristic(name: str, text: str) -> str:
    return f'mata: st_global("{name}", {_string(one_line(text))})'


def _convert(column: ExportedColumn) -> Iterator[str]:
    name, kind = column.name, column.variable.kind
    if column.guarded:
        yield f"replace {name} = substr({name}, 2, .) if substr({name}, 1, 1) == char({ord(GUARD)})"
    if kind == "number":
        yield f"destring {name}, replace"
        yield from (f"replace {name} = {code} if {name} == {column.cells[at]}" for at, code in _letters(column).items())
        return
    for level in column.missing:
        text = one_line(column.variable.level_text(level)) if kind == "text" else column.cells[level]
        yield f'replace {name} = "" if {name} == {_string(text)}'
    if kind in _DATES:
        function, order, format = _DATES[kind]
        yield f'generate long _converted = {function}({name}, "{order}"), after({name})'
        yield from (f"drop {name}", f"rename _converted {name}", f"format {name} {format}")


def _letters(column: ExportedColumn) -> dict[int, str]:
    """Stata's own missing value for each level that is no answer."""
    return {level: "." + ascii_lowercase[at : at + 1] for at, level in enumerate(column.missing)}


def _label(column: ExportedColumn) -> Iterator[str]:
    name = column.name
    if label := column.label[:_LONGEST_LABEL]:
        plain = f'label variable {name} "{label}"'
        yield f'mata: st_varlabel("{name}", {_string(label)})' if _SPECIAL.search(label) else plain
    codes = _labelled_codes(column)
    for code, text in codes.items():
        plain = f'label define {name} {code} "{text}", modify'
        yield f'mata: st_vlmodify("{name}", {code}, {_string(text)})' if _SPECIAL.search(text) else plain
    if codes:
        yield f"label values {name} {name}"
    elif column.labels:
        yield f"* Stata labels only whole numbers, so the codes of {name} have no labels here."


def _labelled_codes(column: ExportedColumn) -> dict[str, str]:
    if column.variable.kind != "number":
        return {}
    labels, letters, values = column.labels, _letters(column), column.variable.levels
    whole = (at for at in labels if at not in letters and values[at] % 1 == 0 and abs(values[at]) <= _LARGEST_LABELLED)
    missing = {code: labels.get(at, column.cells[at]) for at, code in letters.items() if code != "."}
    return {column.cells[at]: labels[at] for at in whole} | missing


def _string(text: str) -> str:
    """An expression that is the same in Stata and in Mata."""
    pieces = enumerate(_SPECIAL.split(text))
    return " + ".join(f"char({ord(piece)})" if at % 2 else f'"{piece}"' for at, piece in pieces if piece) or '""'
