"""What data entry adds to the Data tab."""

from ui.survey.tab import SurveyTab


def extend(tab: SurveyTab) -> None:
    """Called once, when the tab is first shown."""
