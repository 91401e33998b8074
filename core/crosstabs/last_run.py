"""The tabulations of the last run, so that one more variable costs only its own block.

Each part is known by a digest of every number that it is computed from. So no edit can leave a stale one in use.
"""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from core.crosstabs.outcomes import Outcome
from core.crosstabs.panels import AnswerPanels, NumberPanels, Panel
from core.presenting.blocks import Block
from core.stats.cross_table import CrossTable
from core.stats.design import Design
from core.survey.variable import code_type

Part = TypeVar("Part")

_last_run: dict[bytes, Any] = {}


class LastRun:
    """For one run on a survey. It leaves its own parts for the next run, and no others."""

    def __init__(self, design: Design, *, is_filtered: bool) -> None:
        self._is_filtered = is_filtered
        self._design, self._earlier = design, dict(_last_run)
        self._key = _digest(design.weights, design.clusters, design.strata, design.fractions, design.clustered)
        forget_last_run()

    def of(self, outcome: Outcome) -> tuple[AnswerPanels | NumberPanels, Callable[[Block], Panel]]:
        """What makes the outcome's numbers, and a way to its panel for a block."""
        splits = (part for split in outcome.splits for part in split)
        key = _digest(self._key, self._is_filtered, outcome.statistic, outcome.values, *splits)
        maker = self._recalled(key, partial(self._maker, outcome))

        def panel(block: Block) -> Panel:
            codes = block.codes.astype(code_type(len(block.levels)))  # fewer bytes to digest
            found = self._recalled(_digest(key, codes, len(block.levels)), partial(maker.panel, block))
            return replace(found, block=block)  # whose names may have changed

        return maker, panel

    def _maker(self, outcome: Outcome) -> AnswerPanels | NumberPanels:
        if outcome.is_number:
            return NumberPanels(outcome, self._design, is_filtered=self._is_filtered)
        return AnswerPanels(outcome, partial(CrossTable.of, self._design), is_filtered=self._is_filtered)

    def _recalled(self, key: bytes, compute: Callable[[], Part]) -> Part:
        part: Part = self._earlier.get(key) or compute()
        _last_run[key] = part
        return part


def forget_last_run() -> None:
    _last_run.clear()


def _digest(*parts: object) -> bytes:
    digest = hashlib.blake2b()  # which is fast in the standalone program too, where OpenSSL is left out
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(f"{part.dtype}{part.shape}".encode())
            digest.update(np.ascontiguousarray(part).data)
        else:
            digest.update(f"{part!r};".encode())
    return digest.digest()
