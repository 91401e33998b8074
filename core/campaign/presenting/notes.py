"""The notes. Those of the model that is not shown are for the JSON alone."""

from dataclasses import replace

from core.campaign.forecast.study import ForecastStudy
from core.campaign.options import MODEL
from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.forecast.notes import forecast_notes
from core.campaign.presenting.paper.notes import paper_notes
from core.campaign.study import CampaignStudy
from core.problems import InputError
from core.result import Note


def notes(study: CampaignStudy) -> tuple[Note, ...]:
    if isinstance(study.other, InputError):
        others: tuple[Note, ...] = (Note("info", "model_left_out", f"Left out. {study.other}"),)
    else:
        others = _of(study.other)
    whose = MODEL.choices["paper" if isinstance(study.shown, ForecastStudy) else "forecast"]
    return *_of(study.shown), *(replace(note, text=f"[{whose}] {note.text}", hidden=True) for note in others)


def _of(model: ForecastStudy | PaperStudy) -> tuple[Note, ...]:
    return forecast_notes(model) if isinstance(model, ForecastStudy) else paper_notes(model)
