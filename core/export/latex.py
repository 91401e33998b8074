"""A table as LaTeX, ruled with booktabs."""

import itertools
import math
import unicodedata
from collections.abc import Iterator, Sequence

from core.export.layout import TableLine, digits_and_tail, in_lines, is_grid_of_numbers, lines, spans, split, widened
from core.result import Heading, ResultTable, Shown, display

_WRAP_FROM = 40  # characters in a cell, past which its column wraps
_WRAPPING = r">{\raggedright\arraybackslash}p{19em}"  # about as many characters
_LINES_A_PAGE = 36
_LONGEST_LABEL = 14  # characters, past which a column's label takes more lines
_LONGEST_HEADING = 70  # and a heading above rows
_WIDEST = 125  # characters across a table that is still legible when it is scaled to the page
_PADDING = 2  # characters between columns

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega"
)
_MATHS = {
    **{chr(ord("α") + place): f"\\{name}" for place, name in enumerate(_GREEK.split()) if name != "o"},
    **{letter: "\\" + unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΞΠΣΥΦΨΩ"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", (f"\\mathrm{{{letter}}}" for letter in "ABEZHIKMNOPTX"), strict=True)),
    **{"ο": "o", "Λ": r"\Lambda", "ϕ": r"\phi", "−": "-", "<": "<", ">": ">", "|": "|", "′": "'"},
    **{"×": r"\times", "±": r"\pm", "≥": r"\geq", "≤": r"\leq", "≈": r"\approx", "≠": r"\neq", "·": r"\cdot"},
    **{"∞": r"\infty", "√": r"\surd", "→": r"\rightarrow", "†": r"{}^\dagger", "‡": r"{}^\ddagger"},
}
_ESCAPES = str.maketrans(
    {
        **{character: f"\\{character}" for character in "&%$#_{}"},
        **{character: f"{{{character}}}" for character in "[]*"},  # or they would join the \\ before them
        **{character: f"${{{command}}}$" for character, command in _MATHS.items()},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"–": "--", "—": "---", "…": r"\ldots{}", "“": "``", "”": "''", "‘": "`", "’": "'"},
    }
)


def latex_table(table: ResultTable) -> str:
    """A table too wide for the page is scaled down. One much too wide, or too long, goes on in further floats."""
    parts = [table]
    if is_grid_of_numbers(table.shown_headings):
        parts = split(table, _widths(table), _WIDEST)
    pages = [(part, page) for part in parts for page in _pages(lines(part))]
    text = "\n".join(_float(*page, first=at == 0, last=at == len(pages) - 1) for at, page in enumerate(pages))
    advice = "% Needs \\usepackage{array,booktabs,graphicx}\n"
    if any(ord(character) > 0x17F for character in text):
        advice += "% Some characters need XeLaTeX or LuaLaTeX, and a font that has them.\n"
    return f"{advice}{text}\n"


def _widths(table: ResultTable) -> list[float]:
    """Roughly, in characters."""
    headings, rows = table.shown_headings, table.shown_rows()

    def label_width(text: str) -> int:
        return max(map(len, _broken(text, _LONGEST_LABEL))) + _PADDING

    widths = [
        max([label_width(heading.label), *(min(len(display(row[at])), _WRAP_FROM) + _PADDING for row in rows)])
        for at, heading in enumerate(headings)
    ]
    return widened(widths, headings, label_width)


def _pages(body: Sequence[TableLine]) -> list[list[TableLine]]:
    """The lines shared evenly among as few pages as will hold them. A heading goes with the row under it."""
    heights = [max(1, *(math.ceil(len(display(cell)) / _WRAP_FROM) for cell in line.cells)) for line in body]
    total = sum(heights)
    pages: list[list[TableLine]] = [[] for _ in range(max(1, math.ceil(total / _LINES_A_PAGE)))]
    page, is_held = pages[0], False
    for line, above in zip(body, itertools.accumulate(heights, initial=0), strict=False):
        if not is_held:
            page = pages[above * len(pages) // total]
        page += [line] if page else [*line.continued(), line]
        is_held = line.is_heading
    return pages


def _float(table: ResultTable, body: Sequence[TableLine], *, first: bool, last: bool) -> str:
    caption = f"\\caption{{{_text(table.caption)}}}" if first else r"\addtocounter{table}{-1}\caption[]{Continued.}"
    notes = [f"\\par\\smallskip{{\\footnotesize\\raggedright {_text(note)}\\par}}" for note in table.footnotes if last]
    commands = [
        r"\begin{table}[htbp]",
        r"\centering",
        caption + r"\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        f"\\begin{{tabular}}{{{_columns(table)}}}",
        r"\toprule",
        *_header(table),
        r"\midrule",
        *(("\\midrule\n" if line.is_ruled and at else "") + _line(line) for at, line in enumerate(body)),
        r"\bottomrule",
        r"\end{tabular}}",
        *notes,
        r"\end{table}",
    ]
    return "\n".join(commands)


def _columns(table: ResultTable) -> str:
    rows = table.shown_rows()
    return "".join(
        _WRAPPING if any(len(display(row[at])) > _WRAP_FROM for row in rows) else _side(heading)
        for at, heading in enumerate(table.shown_headings)
    )


def _side(heading: Heading) -> str:
    return "r" if heading.format else "l"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _header(table: ResultTable) -> Iterator[str]:
    headings = table.shown_headings
    if over := spans(headings):
        widths = _widths(table)
        upper, rules = [], []
        for text, columns in over:
            room = max(sum(widths[at] for at in columns) - _PADDING, _LONGEST_LABEL)
            upper.append(f"\\multicolumn{{{len(columns)}}}{{c}}{{{_stack(text, room, 'c')}}}" if text else "")
            if text:
                rules.append(f"\\cmidrule(lr){{{columns.start + 1}-{columns.stop}}}")
        yield _row(upper)
        yield "".join(rules)
    yield _row([_stack(heading.label, _LONGEST_LABEL, _side(heading)) for heading in headings])


def _line(line: TableLine) -> str:
    if line.is_heading:
        indent = f"\\hspace{{{line.indent}em}}" if line.indent else ""
        text = f"{indent}\\textbf{{{_stack(line.label, _LONGEST_HEADING, 'l')}}}"
        return _row([f"\\multicolumn{{{len(line.cells)}}}{{l}}{{{text}}}"])
    first, *others = map(_cell, line.cells)
    indent = f"\\hangindent={line.indent}em\\hspace*{{{line.indent}em}}" if line.indent else ""
    return _row([indent + first, *others])


def _broken(text: str, width: float) -> list[str]:
    return in_lines(text, math.ceil(len(text) / width) or 1)


def _stack(text: str, width: float, side: str) -> str:
    """A heading on as many lines as it needs to be about so many characters wide."""
    pieces = [_text(piece) for piece in _broken(text, width)]
    return pieces[0] if len(pieces) == 1 else f"\\shortstack[{side}]{{" + "\\\\".join(pieces) + "}"


def _cell(cell: str | Shown) -> str:
    digits, tail = map(_text, digits_and_tail(cell))
    return f"{digits}\\rlap{{{tail}}}" if tail else digits


def _text(text: str) -> str:
    visible = (character for character in " ".join(text.split()) if unicodedata.category(character) != "Cc")
    pieces = []
    for level, characters in itertools.groupby(visible, _level):
        run = "".join(characters)
        if level:
            pieces.append(f"\\text{level}script{{{unicodedata.normalize('NFKC', run).translate(_ESCAPES)}}}")
        else:
            pieces.append(run.translate(_ESCAPES))
    return "".join(pieces)


def _level(character: str) -> str:
    return {"<super>": "super", "<sub>": "sub"}.get(unicodedata.decomposition(character).partition(" ")[0], "")
