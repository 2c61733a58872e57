import pytest

from pilebulb.analytic.fields.tabulation import Table


@pytest.fixture
def tables(monkeypatch):
    """The load sets of each table that is built, to show which path a test took."""
    built, build = [], Table.build
    monkeypatch.setattr(Table, "build", lambda *given: built.append(given[1]) or build(*given))
    return built
