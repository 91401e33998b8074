"""Reading a Result as a user would."""

import json
import re

from core.result import display


def notes(result):
    return {note.code: note.text for note in result.notes}


def assert_presentable(result):
    json.dumps(result.to_json(), allow_nan=False)
    texts = [result.finding, *notes(result).values(), *(figure.caption for figure in result.figures)]
    for table in result.tables:
        texts += [table.caption, *table.footnotes, *(display(cell) for row in table.shown_rows() for cell in row)]
    # A number that does not exist is formatted as nothing, which leaves a hole in a sentence.
    assert [text for text in texts if re.search(r"\b(nan|inf)\b|  | [,.)%]|\( |^%", text)] == []
