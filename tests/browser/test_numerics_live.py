"""The solver, polynomial and matrix panels in Voilà."""

from picture import open_dashboard
from playwright.sync_api import expect


def test_the_solver_follows_s_and_the_regularisation(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "solver")
    before = picture.piece(0)
    picture.type("S", "0.1")
    expect(picture.status).to_contain_text("c = 0.2 ")
    assert (picture.piece(0) != before).sum() > 200
    picture.click("Deblur")
    expect(picture.status).to_contain_text("nothing is guaranteed")
    expect(picture.readout("α")).to_have_text("0.00100")
    picture.type("α", "1")
    expect(picture.status).to_contain_text("converges")


def test_the_polynomial_fills_in_with_the_level(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "polynomials")
    picture.type("Level", "1")
    expect(picture.status).to_contain_text("level 1:")
    few = picture.piece(1).sum()
    picture.type("Level", "9")
    expect(picture.status).to_contain_text("level 9:")
    assert picture.piece(1).sum() > few + 300
    picture.click("Chaikin")
    expect(picture.status).to_contain_text("Quadratic B-spline")


def test_the_matrix_follows_the_domains(page, dashboards_url):
    picture = open_dashboard(page, dashboards_url, "matrix")
    expect(picture.status).to_contain_text("2 blocks")
    before = picture.piece(0)
    picture.click("Domains")
    picture.click("Whole interval")
    expect(picture.status).to_contain_text("257 unknowns")
    assert (picture.piece(0) != before).sum() > 200
