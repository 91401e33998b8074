"""The text of a role such as `by`, as ticks and choices from a list change it. In a*b, b is within a."""

from collections.abc import Iterable, Sequence

from core.dataformat import Field
from core.formulas.computing import with_computed
from core.options import NONE
from core.problems import InputError
from core.roles.assigning import nested_columns
from core.survey.survey import Survey

ALONE = ""  # in place of the name of an outer variable
_Names = tuple[str, ...]  # of a block's variables, the outer one first


class Nesting:
    def __init__(self, survey: Survey, role: Field, text: str) -> None:
        try:
            chosen = [] if text.lower() == NONE else nested_columns(with_computed(survey), role, text)
        except InputError:  # half a name gives way
            chosen = []
        self._blocks = [tuple(variable.name for variable in block) for block in chosen]
        self._names = list(dict.fromkeys(name for block in self._blocks for name in block))

    def ticked(self, names: Sequence[str]) -> str:
        """With just these variables. Each keeps its place and its nesting, and new ones come last."""
        kept = [tuple(name for name in block if name in names) for block in self._blocks]
        in_pairs = {name for block in kept if len(block) > 1 for name in block}
        kept = [new for old, new in zip(self._blocks, kept, strict=True) if new == old or not in_pairs.issuperset(new)]
        return _text([*kept, *((name,) for name in names if name not in self._names)])

    def choices(self) -> dict[str, list[str]]:
        """For each variable that can move, those that it can stand within. Only two variables share a block."""
        outer = {block[0] for block in self._blocks if len(block) > 1}
        free = [name for name in self._names if name in outer or self.outer_of(name) == ALONE]
        movable = (name for name in self._names[1:] if name not in outer)
        return {name: [other for other in free if other != name] for name in movable}

    def outer_of(self, name: str) -> str:
        return next((block[0] for block in self._blocks if name in block[1:]), ALONE)

    def moved(self, name: str, outer: str) -> str:
        """With this variable within another, whose block it takes, or else ALONE."""
        blocks: list[_Names] = []
        for block in self._blocks:
            if name not in block:
                blocks.append(block)
                continue
            is_elsewhere = any(block[0] in other for other in self._blocks if name not in other)
            if block[0] != name and not is_elsewhere:
                blocks.append(block[:1])
            if outer == ALONE:
                blocks.append((name,))
        if outer != ALONE:
            last = max(at for at, block in enumerate(blocks) if block[0] == outer)
            blocks.insert(last + 1, (outer, name))
            blocks = [block for block in blocks if block != (outer,)]
        return _text(blocks)


def _text(blocks: Iterable[_Names]) -> str:
    return ", ".join("*".join(block) for block in dict.fromkeys(blocks))
