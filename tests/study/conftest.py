import pytest


@pytest.fixture(autouse=True)
def links_without_an_app(monkeypatch):
    monkeypatch.setattr("clusterepi.web.cards.get_relative_path", str)
