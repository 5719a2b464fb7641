import re

import pytest

from tests.support.manual import PAGES, PICTURES, pictures_of, run_page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_and_draw_its_pictures(page, tmp_path):
    run_page(page, tmp_path)
    assert [name for name in pictures_of(page) if not (tmp_path / name).exists()] == []


def test_every_picture_is_shown_by_the_page_that_draws_it():
    shown = {name for page in PAGES for name in pictures_of(page)}
    assert shown == {picture.name for picture in PICTURES.iterdir()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
