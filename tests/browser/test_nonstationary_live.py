"""The non-stationary dashboards in a browser."""

import pytest
from picture import open_dashboard
from playwright.sync_api import expect


@pytest.mark.parametrize(("name", "slider"), [("nonstationary", "All S"), ("nonstationary-sets", "Scale")])
def test_the_zoom_changes_its_ruler_and_a_slider_changes_the_test(page, dashboards_url, name, slider):
    picture = open_dashboard(page, dashboards_url, name)

    def ruled_by_b():
        """How much of the zoom, at the top right, has the colour of B."""
        pixels = picture.piece(1)
        return pixels[: len(pixels) // 2, 2 * pixels.shape[1] // 3 :].sum()

    assert ruled_by_b() > 100
    picture.type("Zoom", "0")
    assert ruled_by_b() == 0
    before = picture.status.inner_text()
    picture.drag_slider(slider, 0.75)
    expect(picture.status).not_to_have_text(before)
    expect(picture.status).to_contain_text("Converges")
