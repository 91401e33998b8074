"""A copy of the project to pass on, which need not hold anyone's records."""

from functools import partial

from PySide6.QtWidgets import QWidget

from core.notation.formats import listed
from core.problems import quoted
from core.progress import Cancelled
from core.project.project import Project
from core.project.surveys import leaving_out
from ui.kit.messages import ask, confirm
from ui.system.progress import wait_for

_TITLE = "Save a copy"


def for_copy(parent: QWidget, project: Project) -> Project | None:
    """With or without its surveys, as the user chooses. None if they cancel."""
    text = (
        f"The rows of {listed([quoted(survey.name) for survey in project.surveys])} may hold personal data. "
        "Leave them out of the copy?\n\n"
        "The tables that the tabs have made from them stay. Results that need the rows, such as a regression or errors "
        "that allow for clusters, do not. Look at those tables before you pass the copy on, since a small group can "
        "still point to a household."
    )
    choice = ask(parent, _TITLE, text, ["&Leave Surveys Out", "&Keep Surveys"])
    if choice != "Leave Surveys Out":
        return project if choice == "Keep Surveys" else None
    try:
        copy, emptied = wait_for(parent, "Making the tables…", partial(leaving_out, project, project.surveys))
    except Cancelled:
        return None
    text = f"The roles of {listed(list(map(quoted, emptied)))} give no table, so the copy will hold none there."
    return copy if not emptied or confirm(parent, _TITLE, text, "&Save Anyway", "Cancel") else None
