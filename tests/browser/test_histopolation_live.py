"""The histopolation and function spaces panels in real Voilà."""

import numpy as np
from picture import open_dashboard
from playwright.sync_api import expect


def test_a_dragged_edge_changes_the_areas_and_large_s_goes_negative(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "histopolation")
    total = picture.panel.locator(".fw-table tr").last
    expect(total).to_contain_text("22.85")
    # The first bar's outline is the only thing in its colour, and its lower right corner is under a handle.
    pixels = picture.pixels()
    rows, columns = np.nonzero((pixels[..., 2] - pixels[..., 0] > 0.3) & (pixels[..., 3] > 0.1))
    first = columns < pixels.shape[1] / 4
    picture.drag([columns[first].max(), rows[first].max()], by=[-40, 0], steps=8)
    expect(total).not_to_contain_text("22.85")
    picture.type("All S", "0.9")
    expect(picture.status).to_contain_text("the density goes negative")


def test_dragging_the_point_on_the_map_leaves_c1(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "spaces")
    expect(picture.status).to_contain_text("C¹")
    expect(picture.panel.get_by_role("button", name="Undo")).to_be_disabled()
    picture.type("All S", "0")
    rows, columns = np.nonzero(picture.piece(5))
    # The square of continuous functions is centred on the point, and its lower edge is clear of the legend.
    left, right = columns[rows > rows.max() - 3].min(), columns.max()
    picture.drag([(left + right) / 2, rows.max() - (right - left) / 2], by=[0.42 * (right - left), 0], steps=8)
    expect(picture.status).not_to_contain_text("C¹")
    expect(picture.status).to_contain_text("Hölder below 0.2")
