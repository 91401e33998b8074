"""The Campaign analysis: two models, of which one is shown and both are in the JSON."""

from dataclasses import replace

from core.analysis import Analysis, Inputs
from core.campaign import examples
from core.campaign.data import DATA
from core.campaign.forecast.result import forecast_result
from core.campaign.options import MODEL, MORE_OPTIONS, OPTIONS
from core.campaign.paper.result import CITATION, papers_result
from core.problems import InputError
from core.progress import part
from core.result import Note, Result

_MODELS = {"forecast": forecast_result, "paper": papers_result}


def compute(inputs: Inputs) -> Result:
    chosen = inputs.options[MODEL.name]
    (other,) = _MODELS.keys() - {chosen}
    shown = _MODELS[chosen](replace(inputs, progress=part(inputs.progress, 0, 2)))
    return replace(shown, unshown=_unshown(other, replace(inputs, progress=part(inputs.progress, 1, 2))))


def _unshown(model: str, inputs: Inputs) -> Result:
    """The model that was not chosen. Its notes say whose they are, and it never stands in the way of the other."""
    try:
        result = _MODELS[model](inputs)
    except InputError as error:
        result = Result(ANALYSIS.name, "", notes=(Note("info", "model_left_out", f"Left out. {error}"),))
    notes = tuple(replace(note, text=f"[{MODEL.choices[model]}] {note.text}") for note in result.notes)
    # The JSON's table of scenarios has always begun with the paper's values, whichever model is shown.
    values = tuple(replace(value, headline=value.headline and model == "paper") for value in result.values)
    return replace(result, values=values, notes=notes)


ANALYSIS: Analysis = Analysis(
    name="campaign",
    title="Campaign",
    summary=(
        "Forecasts the share who use contraception from one or more surveys, and finds what a campaign must spend to "
        "reach a target, and what a budget buys. With model=paper it gives the two-group model of Ekhosuehi and "
        "Chete, and its optimal control."
    ),
    citation=CITATION,
    data=DATA,
    examples=(examples.PAPER, examples.DISTRICT),
    options=OPTIONS,
    more_options=MORE_OPTIONS,
    has_scenarios=True,
    compute=compute,
)
