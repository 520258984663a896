"""The transforms panel in real Voilà."""

import numpy as np
from picture import open_dashboard
from playwright.sync_api import expect

from fractalwidgets.scenes.transforms import TRANSFORM_COLOUR


def test_a_wanted_dimension_lifts_the_spectrum_and_is_confirmed_by_counting(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "transforms")
    before = np.nonzero(picture.piece(TRANSFORM_COLOUR))[0].mean()
    picture.type("Dimension", "1.8")
    expect(picture.status).to_contain_text("Dimension 1.800")
    expect(picture.status).to_contain_text("box counting gives 1.")
    assert np.nonzero(picture.piece(TRANSFORM_COLOUR))[0].mean() < before - 10

    picture.click("Laplace")
    rows, columns = np.nonzero(picture.piece(TRANSFORM_COLOUR))
    assert np.ptp(rows[columns == columns.max() - 20]) < 6
