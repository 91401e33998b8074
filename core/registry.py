"""The analyses, in the order of their tabs. A new one is a folder beside the others and a line here."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from core.analysis import Analysis

MODELS = {"migration": "Migration", "fertility": "Fertility", "campaign": "Campaign", "sterilization": "Sterilization"}
TITLES = {**MODELS, "tables": "Tables"}
_FOLDERS = {"tables": "crosstabs"}  # core.tables reads files
MODULES = {name: f"core.{_FOLDERS.get(name, name)}.analysis" for name in TITLES}


class _Analyses(Mapping[str, Analysis]):
    """Each is imported when it is first asked for, so that the window need not wait for all of them."""

    def __getitem__(self, name: str) -> Analysis:
        analysis: Analysis = import_module(MODULES[name]).ANALYSIS
        return analysis

    def __contains__(self, name: object) -> bool:
        return name in TITLES

    def __iter__(self) -> Iterator[str]:
        return iter(TITLES)

    def __len__(self) -> int:
        return len(TITLES)


ANALYSES = _Analyses()
