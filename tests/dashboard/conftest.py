import pytest


@pytest.fixture(autouse=True)
def patient_pages(monkeypatch):
    """AppTest has no timers, so a page waits for its runs, however busy the machine is."""
    monkeypatch.setattr("dashboard.controls.runs.PATIENCE_SECONDS", 120)
