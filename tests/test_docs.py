"""The manual's examples and generated parts. `make docs` checks its links."""

import re
from importlib import import_module

import pytest
from notebook_runner import closing_panels_and_figures
from source_tree import ROOT

import fractalwidgets as fw

DOCS = ROOT / "docs"

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(DOCS)
    manual, settings = import_module("examples"), import_module("settings")


@pytest.mark.parametrize("page", list(filter(manual.examples, manual.PAGES)), ids=lambda page: page.name)
def test_the_code_on_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with closing_panels_and_figures():
        assert len(list(manual.run(page))) == page.read_text(encoding="utf-8").count("```python")


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert set(listed) == {page.name for page in manual.PAGES[1:]}


def test_every_picture_stands_beside_the_code_that_makes_it():
    made = [example.picture for page in manual.PAGES for example in manual.examples(page) if example.picture]
    assert sorted(made) == sorted(path.name for path in (DOCS / "images").iterdir())


def test_the_list_of_settings_is_current():
    assert settings.page() == settings.PAGE.read_text(encoding="utf-8"), "run python docs/settings.py"


def test_the_citation_names_this_version():
    assert f"\nversion: {fw.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
