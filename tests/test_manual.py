import re
from importlib import import_module

import pytest

from tests.support.folders import ROOT
from tests.support.manual import PAGES, PICTURES, pictures_of, run_page

PARTS = ("shapes", "aircraft", "hull", "robot", "studies")
MODULES = ["fixedpoint", "maskline", *(f"maskline.{part}" for part in PARTS)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_and_draw_its_pictures(page, tmp_path):
    run_page(page, tmp_path)
    assert [name for name in pictures_of(page) if not (tmp_path / name).exists()] == []


def test_every_picture_is_shown_by_the_page_that_draws_it():
    shown = {name for page in PAGES for name in pictures_of(page)}
    assert shown == {picture.name for picture in PICTURES.iterdir()}


def test_the_readme_links_every_page():
    linked = re.findall(r"\]\(docs/([^)#]+\.md)", (ROOT / "README.md").read_text("utf-8"))
    assert set(linked) == {page.name for page in PAGES} - {"README.md"}


@pytest.mark.parametrize("name", MODULES)
def test_the_api_page_has_every_public_name(name):
    names = import_module(name).__all__
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [one for one in names if not re.search(rf"[`.]{one}\b", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
