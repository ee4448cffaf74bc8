"""The page and the notebook's cells, as a real browser shows them."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from ousv_sym.auditing.reports.render import render


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    page = browser.new_page(offline=True)
    file, requests = tmp_path / "report.html", []
    page.on("request", lambda request: requests.append(request.url))

    def show(html, width=1200):
        file.write_text(html, encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(file.as_uri())
        return page

    yield show
    page.close()
    assert set(requests) == {file.as_uri()}


def test_an_erratum_is_typeset_beside_its_correction(show, audit):
    erratum = show(render(audit, "html")).locator("article").first
    printed, correction, derived = (
        erratum.locator(f".form.{name}").bounding_box()
        for name in ("printed", "correction", "derived")
    )
    assert printed["y"] == correction["y"] == derived["y"]
    above, below = (part.bounding_box() for part in erratum.locator("mfrac > *").all()[:2])
    assert above["y"] + above["height"] <= below["y"]
    assert erratum.locator(".printed .edit").all_text_contents() == ["2"]
    assert erratum.locator(".correction msup > .edit").all_text_contents() == ["2"]
    assert "0.2821" in erratum.locator(".witness").inner_text()
    assert erratum.locator("img").evaluate("image => image.naturalWidth") > 0


def test_the_steps_are_folded_until_asked_for(show, audit):
    page = show(render(audit, "html"))
    assert not page.get_by_text("probability flux").is_visible()
    page.get_by_text("Derivation").click()
    assert page.get_by_text("probability flux").is_visible()


def test_the_filter_leaves_one_verdict(show, audit):
    page = show(render(audit, "html"))
    for choice, ids, errata in [
        ("proved", ["var"], 0),
        ("refuted", ["t>1", "density"], 2),
        ("all", [finding.id for finding in audit], 3),
    ]:
        page.get_by_label(choice).check()
        assert page.locator("#findings .id:visible").all_inner_texts() == ids
        assert page.locator("article:visible").count() == errata


def test_a_link_leads_to_its_erratum(show, audit):
    page = show(render(audit, "html"))
    page.get_by_role("link", name="t>1").first.click()
    assert page.locator(":target h3 .id").inner_text() == "t>1"


def test_on_a_phone_long_formulas_wrap_and_nothing_sticks_out(show, audit):
    page = show(render(audit, "html"), width=360)
    overflow = "all => Math.max(...all.map(e => e.scrollWidth - e.clientWidth))"
    assert page.locator("html, .formula").evaluate_all(overflow) == 0


@pytest.mark.parametrize(
    "text",
    [
        "\"'></title></style><script>document.title = 'ran'</script><b id=x>",
        r"\text{</math><b id=x>} \color{red\" id=\"x}{a}",
        r"\href{#x}{a}\style{position:fixed}{b}",
    ],
)
def test_text_from_a_file_stays_text(show, audit_saying, text):
    audit = audit_saying(text)
    for html in (render(audit, "html"), audit._repr_html_(), audit[0]._repr_html_()):
        page = show(html)
        assert page.locator("script, b, #x, [style], math [href]").count() == 0
        assert text in page.locator(".note").first.text_content()


def test_a_notebook_cell_is_typeset(show, audit):
    assert show(audit["density"]._repr_html_()).locator("mfrac:visible").count() >= 3
    cell = show(audit._repr_html_())
    assert cell.locator(".head .id").all_inner_texts() == ["density", "t>1", "hard"]


def test_the_same_audit_gives_the_same_file(audit):
    assert render(audit, "html") == render(audit, "html")
