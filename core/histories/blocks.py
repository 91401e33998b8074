"""The women in each block of a survey report's table, with the all-women factor that suits the block."""

from dataclasses import dataclass, replace

import numpy as np

from core.histories.factors import FactorChoice, choose_factors, factor_values
from core.presenting.blocks import Block, Level
from core.records import Records
from core.roles.background import blocks_of
from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.variable import Categories


@dataclass(frozen=True, eq=False)
class WomenBlock:
    block: Block
    groups: Categories  # of the women, with a group for each level
    factor_choice: FactorChoice
    factors: Array


def women_blocks(records: Records, rows: Indices) -> tuple[WomenBlock, ...]:
    """`rows` are those of the women who are analysed."""
    analysed = np.zeros_like(records.kept)
    analysed[rows] = True
    found = []
    for block in blocks_of(replace(records, kept=analysed)):
        # The inner variable's factor comes first, as it would if the outer one were a filter.
        choice = choose_factors(records, block.variables[::-1])
        groups = Categories(tuple(_name(block, level) for level in block.levels), block.codes[rows])
        found.append(WomenBlock(block, groups, choice, factor_values(records, choice.of_groups, rows)))
    return tuple(found)


def _name(block: Block, level: Level) -> str:
    """For a sentence, where a bare code would mean nothing."""
    pairs = zip(block.variables, level.keys, strict=False)
    return ", ".join(f"{variable.name} = {key}" if key.isdecimal() else key for variable, key in pairs)
