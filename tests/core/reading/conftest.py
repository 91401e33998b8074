import pytest

from core.reading.opening import open_table


@pytest.fixture
def loaded():
    return lambda source, **settings: open_table(source, settings).load()


@pytest.fixture
def shown(loaded):
    """A whole table in short, as "migrants=0/1; households=100/20"."""

    def shown(source, **settings):
        survey = loaded(source, **settings)
        return "; ".join(f"{each.name}={'/'.join(map(each.text, range(survey.size)))}" for each in survey.variables)

    return shown


@pytest.fixture
def noted(loaded):
    return lambda source, **settings: {note.code: note.text for note in loaded(source, **settings).origin.notes}
