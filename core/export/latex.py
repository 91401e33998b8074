"""A table as LaTeX, ruled with booktabs."""

import itertools
import math
import re
import unicodedata

from core.result import Heading, ResultTable, Shown, display

_WRAP_FROM = 40  # characters in a cell, past which its column wraps
_WRAPPING = r">{\raggedright\arraybackslash}p{19em}"  # about as many characters
_LINES_A_PAGE = 36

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
    """A table too wide for the page is scaled down, and one too long goes on in further floats."""
    rows = table.shown_rows()
    lines = [_row([_cell(cell) for cell in row]) for row in rows]
    if 0 < table.summary_rows < len(rows):
        lines[-table.summary_rows] = "\\midrule\n" + lines[-table.summary_rows]
    parts = _parts(rows, lines)
    text = "\n".join(_float(table, part, first=at == 0, last=at == len(parts) - 1) for at, part in enumerate(parts))
    advice = "% Needs \\usepackage{array,booktabs,graphicx}\n"
    if any(ord(character) > 0x17F for character in text):
        advice += "% Some characters need XeLaTeX or LuaLaTeX, and a font that has them.\n"
    return f"{advice}{text}\n"


def _parts(rows: list[list[str | Shown]], lines: list[str]) -> list[list[str]]:
    """The lines shared evenly among as few pages as will hold them."""
    heights = [max(1, *(math.ceil(len(display(cell)) / _WRAP_FROM) for cell in row)) for row in rows]
    total = sum(heights)
    parts: list[list[str]] = [[] for _ in range(max(1, math.ceil(total / _LINES_A_PAGE)))]
    for line, above in zip(lines, itertools.accumulate(heights, initial=0), strict=False):
        parts[above * len(parts) // total].append(line)
    return parts


def _float(table: ResultTable, body: list[str], *, first: bool, last: bool) -> str:
    caption = f"\\caption{{{_text(table.caption)}}}" if first else r"\addtocounter{table}{-1}\caption[]{Continued.}"
    notes = [f"\\par\\smallskip{{\\footnotesize\\raggedright {_text(note)}\\par}}" for note in table.footnotes if last]
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        caption + r"\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        f"\\begin{{tabular}}{{{_columns(table)}}}",
        r"\toprule",
        _row([_heading(heading.label, _side(heading)) for heading in table.shown_headings]),
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        *notes,
        r"\end{table}",
    ]
    return "\n".join(lines)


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


def _heading(label: str, side: str) -> str:
    """A long heading goes on two lines, broken at the space nearest its middle."""
    spaces = [match.start() for match in re.finditer(" ", label)]
    if len(label) <= 14 or not spaces:
        return _text(label)
    cut = min(spaces, key=lambda place: abs(2 * place - len(label)))
    return f"\\shortstack[{side}]{{{_text(label[:cut])}\\\\{_text(label[cut:])}}}"


def _cell(cell: str | Shown) -> str:
    if isinstance(cell, str):
        return _text(cell)
    number = _text(cell.format(cell.number))
    return f"{number}\\rlap{{{_text(cell.mark)}}}" if cell.mark else number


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
