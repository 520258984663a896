import os
import uuid
from contextlib import closing

import nbformat
import pytest
from accessibility import accessibility_faults
from harness import CHROMIUM, PAGE_ERRORS, TOKEN, chromium, local_page, serving
from picture import Picture, open_dashboard, run_in_lab
from playwright.sync_api import expect

# A busy machine is slow, not wrong.
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("NO BROWSER: install Chromium to run the browser tests")
    with chromium() as running:
        yield running


@pytest.fixture(autouse=True)
def no_uncaught_errors():
    PAGE_ERRORS.clear()
    yield
    assert not PAGE_ERRORS, "\n".join(PAGE_ERRORS)


@pytest.fixture(scope="session")
def audited():
    return set()


@pytest.fixture
def page(request, browser, audited):
    """The first test that ends on each dashboard leaves it to axe-core, which saves opening them all again."""
    with closing(local_page(browser)) as opened:
        yield opened
        if "dashboards_url" in request.fixturenames and "/voila/render/" in opened.url and opened.url not in audited:
            audited.add(opened.url)
            assert accessibility_faults(opened) == []


@pytest.fixture
def touch_page(browser):
    with closing(local_page(browser, has_touch=True)) as opened:
        yield opened


@pytest.fixture(scope="session")
def dashboards_url():
    with serving("fractalwidgets") as url:
        yield url


@pytest.fixture(scope="session")
def lab_url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with serving("fractalwidgets", "lab", str(folder)) as url:

        def open_notebook(cells):
            name = uuid.uuid4().hex
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, folder / f"{name}.ipynb")
            return f"{url}lab/workspaces/{name}/tree/{name}.ipynb?token={TOKEN}"

        yield open_notebook


@pytest.fixture(params=["voila", "lab"])
def picture(request, page):
    if request.param == "voila":
        return open_dashboard(page, request.getfixturevalue("dashboards_url"), "interpolation")
    page.set_viewport_size({"width": 1500, "height": 1000})
    run_in_lab(page, request.getfixturevalue("lab_url")(["import fractalwidgets as fw\nfw.explore()"]), 1)
    return Picture(page)
