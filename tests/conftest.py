import pytest
from driver import Driver
from hypothesis import settings

import fractalwidgets as fw

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--changes", type=int, default=100, help="random control changes on each panel")


@pytest.fixture
def drive():
    """Takes the arguments of `explore`, and closes the panels afterwards."""
    panels = []

    def make(*args, **kwargs):
        panels.append(fw.explore(*args, **kwargs))
        return Driver(panels[-1])

    yield make
    for panel in panels:
        panel.close()
