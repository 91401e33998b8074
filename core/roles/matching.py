"""Which shape a table has, and which of its columns is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations

from core.dataformat import DataFormat, Field, Shape
from core.formats import listed
from core.problems import InputError, question, quoted
from core.reading.structure import Grid
from core.roles import clues
from core.roles.frequencies import Verdict, is_cross_table, judge
from core.roles.headers import telling

_MOST_SIFTED = 100  # among more columns than this, it is never just one that suits


@dataclass(frozen=True)
class Match:
    shape: Shape
    columns: Mapping[str, int]  # by the field's setting
    named: frozenset[str]  # the fields that a header or the user gave away; the rest go by position
    doubt: InputError | None = None  # what must be settled before the table can be read
    subdivided: bool = False


def match(grid: Grid, data: DataFormat, settings: Mapping[str, str]) -> Match:
    """The first shape that explains the table, or else the nearest, with its doubt."""
    matches = [_match_columns(grid, shape, settings) for shape in _allowed_shapes(data, settings)]
    if len(matches) == 1:
        return _weigh_frequencies(grid, matches[0], certain=True) or matches[0]
    plausible = [weighed for found in matches if (weighed := _weigh_frequencies(grid, found, certain=False))]
    lists = [found for found in plausible if found.shape.tallied and not found.doubt and _is_all_named(found)]
    if len(lists) > 1:
        choices = listed([f"{found.shape.name} ({found.shape.label.lower()})" for found in lists], "or")
        return replace(lists[0], doubt=question("layout", f"The table can be read in two ways. Choose {choices}."))
    return max(plausible or matches, key=lambda found: (_evidence(grid, found), found.doubt is None, -_lacking(found)))


def _allowed_shapes(data: DataFormat, settings: Mapping[str, str]) -> list[Shape]:
    if "layout" in settings:
        return [shape for shape in data.shapes if shape.name == settings["layout"]]
    chosen = {field.setting for shape in data.shapes for field in shape.fields} & settings.keys()
    shapes = [shape for shape in data.shapes if chosen <= {field.setting for field in shape.fields}]
    if not shapes:
        raise question("layout", f"No layout has all of {listed(sorted(chosen))}. Leave one of them out.")
    return shapes


def _evidence(grid: Grid, found: Match) -> int:
    """How many fields have been given away, not counting those whose cells say otherwise."""
    if found.shape.frequencies:  # bad frequencies must be pointed out, not passed over for a list of the classes
        return len(found.named)
    for field in (field for field in found.shape.fields if field.known_by and field.setting not in found.columns):
        if not any(clues.suits(grid, at, field) for at in range(len(grid.headers))):
            return 0
    named = (field for field in found.shape.fields if field.setting in found.named)
    return sum(clues.suits(grid, found.columns[field.setting], field) for field in named)


def _is_all_named(found: Match) -> bool:
    return found.named == found.columns.keys()


def _lacking(found: Match) -> int:
    return sum(not field.optional and field.setting not in found.columns for field in found.shape.fields)


def _match_columns(grid: Grid, shape: Shape, settings: Mapping[str, str]) -> Match:
    columns: dict[str, int] = {}
    doubt = None
    for field in shape.fields:
        if field.setting in settings:
            try:
                columns[field.setting] = _chosen_column(grid, field, settings[field.setting], columns)
            except InputError as error:
                doubt = doubt or error
    needed = [field for field in shape.fields if not field.optional and field.setting not in settings]
    columns |= _by_header(grid, needed, set(columns.values()))
    named = frozenset(columns)
    needed = [field for field in needed if field.setting not in columns]
    if needed and (places := _by_position(grid, needed, set(columns.values()), sift=not shape.tallied)):
        columns |= {field.setting: at for field, at in zip(needed, places, strict=True)}
    elif needed:
        doubt = doubt or _which_column(grid, needed[0], columns)
    return Match(shape, columns, named, doubt)


def _by_position(grid: Grid, fields: list[Field], taken: set[int], *, sift: bool) -> Sequence[int]:
    """The columns that are left, if they are as many as the fields: in order, unless only another order suits.

    `sift` passes over columns that suit no field. In a list, that would be too weak a reason to take the last one.
    """
    free = sorted({at for field in fields for at in _candidates(grid, field)} - taken)
    if len(free) > _MOST_SIFTED:
        return ()
    if len(free) > len(fields) and sift:
        free = [at for at in free if any(clues.suits(grid, at, field) for field in fields)]
    if len(free) > len(fields) and all(field.column.range for field in fields):
        free = [at for at in free if not clues.is_id(grid, at, by_header=True)]
    if len(free) != len(fields) or any(field.known_by for field in fields):
        return ()
    suiting = [order for order in permutations(free) if all(map(partial(clues.suits, grid), order, fields))]
    return suiting[0] if len(suiting) == 1 else free


def _candidates(grid: Grid, field: Field) -> Sequence[int]:
    everything = range(len(grid.headers))
    if field.column.range is None:
        return everything
    if field.stands_for is None:
        return grid.numeric
    numeric = set(grid.numeric)
    return [at for at in everything if at in numeric or clues.suits(grid, at, field)]


def _chosen_column(grid: Grid, field: Field, name: str, taken: Mapping[str, int]) -> int:
    column = grid.find(name, field.setting)
    if column in taken.values():
        raise question(
            field.setting, f"Column {quoted(name)} is chosen twice. Choose another for {field.column.label}."
        )
    return column


def _which_column(grid: Grid, field: Field, taken: Mapping[str, int]) -> InputError:
    free = [at for at in _candidates(grid, field) if at not in taken.values()]
    if not free:
        return question(field.setting, f"The table has no column for {field.column.label}. Add one.")
    return question(field.setting, f"Which column holds {field.column.label}? Choose {grid.choices(free)}.")


def _by_header(grid: Grid, fields: list[Field], taken: set[int]) -> dict[str, int]:
    """Give each field the header that names it best, the surest first. A tie is left for the user."""
    scores = {
        (field.setting, at): score + 10 * clues.suits(grid, at, field)
        for field in fields
        for at in range(len(grid.headers))
        if at not in taken and (score := _naming(grid, at, field))
        if score > 2 or field.column.range is None or clues.has_figures(grid, at)
    }
    columns = {}
    while scores:
        setting, at = best = max(scores, key=scores.__getitem__)
        tied = sum(other == setting and score == scores[best] for (other, _), score in scores.items()) > 1
        if not tied:
            columns[setting] = at
        scores = {key: score for key, score in scores.items() if key[0] != setting and (tied or key[1] != at)}
    return columns


def _naming(grid: Grid, at: int, field: Field) -> float:
    by_header = max(telling(header, field.column) for header in (grid.headers[at], grid.heading(at)))
    # Plain numbers could be anything, so they never give a column away.
    return by_header or 0.5 * bool(field.known_by and at not in grid.numeric and clues.suits(grid, at, field))


def _weigh_frequencies(grid: Grid, found: Match, *, certain: bool) -> Match | None:
    """None if a supposed frequency table looks like a row for each household."""
    if not found.shape.frequencies:
        return found
    classes, frequencies = (field.setting for field in found.shape.fields[:2])
    # Beside a class that is given away by its header, the frequencies count as given away too.
    table = replace(found, named=found.named | {frequencies}) if classes in found.named else found
    if found.doubt:
        plausible = certain or frequencies in found.named or is_cross_table(grid, found.shape, found.columns)
        return table if plausible else None
    verdict = judge(grid, found.shape, found.columns, found.named, certain=certain)
    if verdict is Verdict.UNCLEAR:
        text = f"Does column {quoted(grid.name(found.columns[frequencies]))} say how many there are of each class?"
        return replace(table, doubt=question("layout", f"{text} Choose the layout: frequencies, or records if not."))
    return None if verdict is Verdict.LIST else replace(table, subdivided=verdict is Verdict.SUBDIVIDED)
