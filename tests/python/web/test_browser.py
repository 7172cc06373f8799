"""`serve` and `report` in a real browser."""

import os
import subprocess

import pytest
from fixtures import MWHISTORY
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from servers import AS_ROOT, require, running, wait_until

QUIET = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)
VIEWS = [
    "", "check", "alphawiki?split=namespace&period=day", "betawiki/page/Hauptseite", "betawiki/user/Emil",
    "oldwiki/user/192.0.2.1", "alphawiki/at/2023-06", "alphawiki/at/2023-06?users=1&since=2022", "search?q=img",
    "alphawiki/people?from=2024", "alphawiki/edits", "betawiki_export?period=week", "alphawiki/events?figure=moves",
    "townwiki/text/Page_1", "textwiki/edits", "betawiki/events?figure=log", "betawiki/edits?from=x",
    "oldwiki", "oldwiki/page/<img_src=x_onerror=alert(1)>",
]  # fmt: skip


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = require("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in QUIET.split() + ["no-sandbox"] * AS_ROOT:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(require("chromedriver"))) as driver:
        yield driver


@pytest.fixture(scope="module")
def served(many_wikis):
    environment = os.environ | {"MWHISTORY_HOME": str(many_wikis.home.root), "JAVA_HOME": "/nowhere"}
    with running([*MWHISTORY, "serve", "--port", 0], env=environment, stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout.readline().split()[2]


@pytest.mark.parametrize(("width", "scheme", "ground"), [(1280, "light", "244"), (360, "dark", "17")])
def test_every_view_fits_fetches_nothing_and_keeps_text_as_text(ask, browser, served, tmp_path, width, scheme, ground):
    assert ask("report", tmp_path / "report.html").status == 0
    size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.execute_cdp_cmd(
        "Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
    )
    facts = """return [performance.getEntriesByType('resource').length, document.images.length,
        document.body.scrollWidth <= innerWidth
        && [...document.querySelectorAll('.card')].every(card => card.scrollWidth <= card.clientWidth),
        getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]]"""
    for url in [*(served + each for each in VIEWS), (tmp_path / "report.html").as_uri()]:
        browser.get(url)
        said = [each for each in browser.get_log("browser") if "status of 400" not in each["message"]]
        assert (url, browser.execute_script(facts), said) == (url, [0, 0, True, ground], [])
    assert "<img src=x onerror=alert(1)>" in browser.find_element(By.TAG_NAME, "main").text
    figures = [
        browser.find_element(By.CSS_SELECTOR, f"[data-figure='{name}'] b").text for name in ("Edits", "New pages")
    ]
    assert figures == ["2,397", "357"]


def test_the_keyboard_finds_a_page_and_moves_the_slider(browser, served):
    browser.get(f"{served}betawiki")
    ActionChains(browser).send_keys(Keys.TAB * 9, "hauptsei", Keys.ENTER).perform()
    wait_until(lambda: browser.find_elements(By.LINK_TEXT, "Hauptseite"))[0].send_keys(Keys.ENTER)
    assert len(wait_until(lambda: browser.find_elements(By.CLASS_NAME, "lane"))) == 4
    browser.get(f"{served}betawiki/page/Weide_Geige")
    looks = [browser.find_element(By.CSS_SELECTOR, each) for each in (".span.guessed", ".span:not(.guessed)")]
    assert [each.value_of_css_property("border-top-style") for each in looks] == ["dashed", "solid"]
    browser.get(f"{served}betawiki/at/2023-06-01?namespace=1")
    browser.find_element(By.ID, "day").send_keys(Keys.RIGHT)
    wait_until(lambda: browser.current_url.endswith("/betawiki/at/2023-06-02?namespace=1#day"), 10)
    wait_until(lambda: browser.switch_to.active_element.get_attribute("id") == "day", 10)


def test_a_chart_shows_its_value_on_focus_opens_large_and_leads_to_its_rows(browser, served):
    size = {"width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.get(f"{served}betawiki?from=2023&to=2023")
    chart = browser.find_element(By.CLASS_NAME, "plot")
    small, bar = chart.size["height"], chart.find_element(By.CSS_SELECTOR, ".slots a")
    tip = browser.execute_script("arguments[0].focus(); return getComputedStyle(arguments[0], '::after').content", bar)
    assert tip.startswith('"2023-01: ')
    browser.find_element(By.CSS_SELECTOR, ".chart summary").send_keys(Keys.ENTER)
    assert chart.size["height"] > 2 * small
    bar.click()
    assert browser.find_element(By.CSS_SELECTOR, ".card h3").text == f"{tip[10:-1]} edits from 2023-01-01 to 2023-01-31"
