"""Chromium reads the report and the dashboard."""

import re
import shutil
import signal
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from pipeline.toolkit import open_summary
from pipeline.views.dashboard.client import rounded
from pipeline.views.report.page import write_report
from tests.commands import CATS, ROOT, descendants, finish, journal_lines, living, start, wait_for
from tests.made_up import pairs, summary

pytestmark = pytest.mark.slow

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]
FLAGS += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
LOCAL = re.compile(r"file:|data:|blob:|http://127\.0\.0\.1:")


def is_fault(message):
    """MLflow's own page probes for logins and for cloud storage, and is refused by design."""
    probes = ("/users/current", "/artifacts/presigned-download-url")
    if "ResizeObserver loop" in message.text:  # The browser put off a layout by one frame.
        return False
    return message.type == "error" and not message.location["url"].endswith(probes)


@pytest.fixture
def page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on PATH")
    expect.set_options(timeout=25_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page, faults = browser.new_page(viewport={"width": 1440, "height": 900}), []
        page.on(
            "console",
            lambda message: is_fault(message) and faults.append((message.text, message.location)),
        )
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: LOCAL.match(request.url) or faults.append(request.url))
        yield page
        browser.close()
    assert not faults


def on_screen(*locators):
    """Whole, without scrolling."""
    for locator in locators:
        expect(locator).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("run", ["which_sets/problem_classes", "which_sets/covers", "errors"])
def test_the_first_screen_of_a_report_has_the_answer(page, run, tmp_path):
    failing = [x for at in range(40) for x in pairs([3, 4, 5], [1, 2, None], family=f"f{at}")]
    found = summary(failing) if run == "errors" else open_summary(ROOT / "experiments" / run)
    write_report([found], tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    on_screen(*(page.locator(x) for x in (".answer > div", ".answer svg", ".terms", "nav")))
    expect(page.locator(".lead").first).to_contain_text(f"Of {len(found.cells)} comparisons")
    assert page.evaluate("document.body.scrollHeight") < 10 * 900
    for kind, direction in (("gain", 1), ("loss", -1)):
        expect(page.locator(f"table.times .{kind}")).to_have_count(
            sum(x.direction == direction and not x.at_root for x in found.cells)
        )
    if run == "errors":
        on_screen(page.get_by_text("Errors, which the next run tries again: 40"))
    elif "classes" in run:
        expect(
            page.get_by_role("heading", name="The map of family.tightness and family.spread")
        ).to_be_visible()


def test_the_report_s_contents_unfold_and_its_tables_sort_and_filter(page, stored):
    write_report([open_summary(stored)], stored / "report.html")
    page.goto((stored / "report.html").as_uri())
    expect(page.locator("table.instances")).to_be_hidden()
    page.get_by_role("link", name="Every solve").click()
    table = page.locator("table.instances")
    for descending in (False, True):
        table.get_by_role("button", name="Nodes").click()
        nodes = [
            int(x.replace(",", "")) for x in table.locator("td:nth-child(7)").all_inner_texts()
        ]
        assert nodes == sorted(nodes, reverse=descending) and len(set(nodes)) > 3
    page.locator("#instances0 input").fill("AUTO optimal")
    expect(table.locator("tbody tr:visible td:nth-child(3)").first).to_have_text("auto")
    assert 0 < table.locator("tbody tr:visible").count() <= 6


@contextmanager
def dashboard(folder, *words):
    """Gives the printed link and the process, and checks that Ctrl-C leaves no process."""
    server = start(folder, [*CATS, "dashboard", *words, "--port", "0"])
    try:
        yield server.stdout.readline().split()[-1], server
    finally:
        children = descendants(server)
        server.send_signal(signal.SIGINT)
        finish(server)
    wait_for(lambda: not living(children), 30)


def shows_the_figures(page):
    titles = ["Run Name", "verdict", "speedup", "speedup_low", "speedup_high"]
    titles += ["runtime_improvement", "cuts_per_instance", "facet_rate"]
    on_screen(*(page.get_by_role("columnheader").get_by_text(x, exact=True) for x in titles))
    on_screen(*(page.get_by_text(x, exact=True) for x in ("Question.", "Answer.", "To repeat it:")))


def test_a_published_study_can_be_browsed_without_solving(page, tmp_path):
    study = ROOT / "experiments/how_many_sets"
    files = set(study.glob("more*/*"))
    with dashboard(tmp_path, "--load", str(study)) as (link, server):
        assert "Loaded 1 of 1" in server.stderr.readline() and "All" in server.stderr.readline()
        page.goto(link)
        page.get_by_role("link", name="How many sets").first.click()
        shows_the_figures(page)
        page.goto(page.url + "&compareRunsMode=CHART")
        on_screen(page.get_by_text("rule.sets vs. speedup"))
        expect(page.locator("body")).to_contain_text(re.compile(r"Model metrics\s*\(7\)"))
        page.get_by_role("link", name="rule.sets").click()
        expect(page.get_by_text("Comparing 6 Runs").first).to_be_visible()
        page.goto("about:blank")
    assert set(study.glob("more*/*")) == files


def test_the_link_opens_the_last_run_and_a_run_that_is_going_shows_its_progress(page, stored):
    cell = next(cell for cell in open_summary(stored).cells if cell.arm == "auto")
    with dashboard(stored, str(stored.parent)) as (link, _):
        page.goto(link)
        shows_the_figures(page)
        on_screen(page.get_by_role("gridcell", name=str(rounded(cell.time.ratio)), exact=True))
        page.get_by_role("link", name="Open the report").click()
        expect(page.frame_locator("iframe").get_by_text("Of 3 comparisons")).to_be_in_viewport()

        words = [
            "name=going",
            "instances=200",
            "solver.time_limit=0.5",
            "ray.num_cpus=1",
            "arms=[]",
        ]
        going = start(stored.parents[1], [*CATS, "run", *words])
        try:
            wait_for(lambda: journal_lines(stored.parent / "going"))
            page.goto(link.partition("#")[0] + "#/experiments")
            page.get_by_role("link", name="going").click()
            on_screen(page.get_by_role("link", name=re.compile(r"going: \d+ of 200 solves")))
        finally:
            going.terminate()
            finish(going, 143)
        page.goto("about:blank")
