"""The notes. Those of the model that is not shown are for the JSON alone."""

from collections.abc import Iterator
from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.options import DELAY, HORIZON, MODEL
from core.campaign.presenting.forecast.notes import forecast_notes
from core.campaign.presenting.observed.notes import survey_notes
from core.campaign.presenting.paper.notes import paper_notes
from core.campaign.study import CampaignStudy, Model
from core.campaign.timing import Timing
from core.notation.formats import listed
from core.problems import InputError, quoted
from core.result import Note


def notes(study: CampaignStudy) -> tuple[Note, ...]:
    others = _of(study.unshown)
    if isinstance(study.other, InputError):
        others = (Note("info", "model_left_out", f"Left out. {study.other}"),)
    whose = MODEL.choices["paper" if isinstance(study.shown, ForecastStudy) else "forecast"]
    return (
        *(survey_notes(study.survey) if study.survey else ()),
        *(_overruled(study.timing) if study.shown else ()),
        *_of(study.shown),
        *(replace(note, text=f"[{whose}] {note.text}", hidden=True) for note in others),
    )


def _of(model: Model | None) -> tuple[Note, ...]:
    if model is None:
        return ()
    return forecast_notes(model) if isinstance(model, ForecastStudy) else paper_notes(model)


def _overruled(timing: Timing) -> Iterator[Note]:
    if timing.overruled:
        names = listed([quoted(option.label) for option in timing.overruled])
        if timing.overruled[0] in (DELAY, HORIZON):
            yield Note("info", "years_used", f"The calendar years that are given are used in place of {names}.")
        else:
            yield Note("info", "years_unused", f"The data has no calendar years, so {names} cannot be used.")
