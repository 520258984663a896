"""The curves panel in real Voilà."""

import numpy as np
from picture import open_dashboard
from playwright.sync_api import expect


def test_the_function_follows_a_slider_and_the_curtain_turns(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "curves")
    smooth = picture.piece(0).sum()
    picture.type("s₁", "0.9")
    expect(picture.status).to_contain_text("0.900")
    assert picture.piece(0).sum() > 1.5 * smooth

    picture.click("Curtain")
    before = picture.pixels()
    picture.drag(np.array([30, 30]), by=[120, 20], steps=6)
    changed = (picture.pixels() != before).any(axis=-1)
    # The curtain has turned, and the unrolled graph under it has not.
    assert changed[: len(changed) // 2].mean() > 0.05
    assert not changed[-len(changed) // 5 :].any()
