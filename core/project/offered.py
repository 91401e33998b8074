"""A tab's state once an offer of its Result is taken."""

from dataclasses import replace

from core.analysis import Analysis
from core.dataset import DataSet
from core.notation.table import Table
from core.offers import OptionsOffer, RowOffer
from core.project.state import TabState

NEW_SERIES = "Series of surveys"


def with_options(state: TabState, analysis: Analysis, offer: OptionsOffer | RowOffer) -> TabState:
    for name, text in offer.texts.items():
        state = state.with_option(name, text, analysis.all_options[name].of_data)
    return state


def series_of(state: TabState, analysis: Analysis) -> dict[int, str]:
    """By their places, the names of the user's own tables that could take a row."""
    examples = {(example.source, example.fingerprint) for example in analysis.examples}
    return {
        at: each.name
        for at, each in enumerate(state.datasets)
        if not each.survey and each.table.rows and (each.source, each.fingerprint) not in examples
    }


def with_row(state: TabState, analysis: Analysis, offer: RowOffer, at: int | None) -> TabState:
    """Turned to the table at that place, or to a new one, which has the row once. A new one keeps the options."""
    if at is None:
        columns = analysis.data.layout(offer.layout).names
        state = state.adding(DataSet(NEW_SERIES, offer.layout, Table(columns), options=state.dataset.options))
    else:
        state = with_options(replace(state, current=at), analysis, offer)
    series, table = state.dataset, state.dataset.table
    if any(all(table.cell(row, name) == text for name, text in offer.cells.items()) for row in range(len(table.rows))):
        return state
    table = table.with_cells({(len(table.rows), name): text for name, text in offer.cells.items()})
    source = " ".join(filter(None, [series.source, f"One row is from {offer.source}."]))
    return state.with_dataset(replace(series, layout=offer.layout, table=table, source=source))
