"""SPSS, Stata and SAS files, through pyreadstat. Values declared missing come out blank."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat

from core.problems import InputError, quoted
from core.reading.sheet import HEAD_ROWS, Chunk, Sheet, cell_text
from core.reading.tally import Cells

# A compressed file is read from its start for each batch, so batches are large.
BATCH_ROWS = 500_000

_CHUNK_ROWS = 50_000
_HEAD_CELLS = 200_000
_XPORT_RECORD_BYTES = 80


def statistical_sheet(path: Path, kind: str, encoding: str = "") -> Sheet:
    """`kind` is sav, por, dta, sas7bdat or xport, as in the names of pyreadstat's readers."""

    def damaged(cause: object) -> InputError:
        mend = "Save it again from the program that made it, or as CSV."
        return InputError(f"{quoted(path.name)} is damaged or cut short ({cause}). {mend}")

    def read(**options: Any) -> tuple[dict[str, Any], Any]:
        if encoding and kind != "por":
            options["encoding"] = encoding
        try:
            # An open file, because pyreadstat cannot open every non-ASCII path on Windows.
            with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
                columns, metadata = getattr(pyreadstat, f"read_{kind}")(file, output_format="dict", **options)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError) as error:
            raise damaged(error) from error
        return columns, metadata

    if kind == "xport" and path.stat().st_size % _XPORT_RECORD_BYTES:  # it has no count of rows to be checked against
        raise damaged("its last record is not whole")
    _, metadata = read(metadataonly=True)
    names: list[str] = metadata.column_names
    start, _ = read(row_limit=min(HEAD_ROWS, _HEAD_CELLS // max(len(names), 1) + 10))

    def chunks(wanted: Sequence[int]) -> Iterator[Chunk]:
        chosen = [names[index] for index in wanted]
        yield Chunk([chosen], 1, 0)
        for offset in count(0, BATCH_ROWS):
            batch, _ = read(usecols=list(set(chosen)), row_offset=offset, row_limit=BATCH_ROWS)
            size = len(batch[chosen[0]])
            for at in range(0, size, _CHUNK_ROWS):
                texts = [_texts(batch[name][at : at + _CHUNK_ROWS]) for name in chosen]
                done = offset + at + len(texts[0])
                share = done / (metadata.number_rows or done + BATCH_ROWS)  # some kinds do not say how long they are
                yield Chunk(zip(*texts, strict=True), len(texts[0]), share, partial(_columns, texts))
            if size < BATCH_ROWS:
                return

    labels = {
        names.index(name): {cell_text(code).strip(): label for code, label in codes.items()}
        for name, codes in metadata.variable_value_labels.items()
    }
    return Sheet(
        head=[names, *zip(*(_texts(start[name]) for name in names), strict=True)],
        chunks=chunks,
        regular=True,
        value_labels=labels,
        column_labels=[label or "" for label in metadata.column_labels],
    )


def _texts(values: Sequence[object]) -> list[str]:
    texts = {value: cell_text(value) for value in set(values)}
    return [texts[value] for value in values]


def _columns(texts: list[list[str]], picks: Sequence[int]) -> list[Cells]:
    return [np.array([text.encode(errors="replace") for text in texts[at]]) for at in picks]
