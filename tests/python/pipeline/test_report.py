import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from servers import AS_ROOT, require, wait_until

QUIET = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)


@pytest.fixture
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = require("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in QUIET.split() + ["no-sandbox"] * AS_ROOT:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(require("chromedriver"))) as driver:
        yield driver


@pytest.mark.parametrize("width", [1280, 375])
def test_the_report_draws_its_charts_offline_and_keeps_titles_as_text(ask, browser, tmp_path, width):
    assert ask("report", tmp_path / "report.html").status == 0
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    )
    browser.get((tmp_path / "report.html").as_uri())
    wait_until(lambda: len(browser.find_elements(By.CSS_SELECTOR, "#wiki-1 .chart .bars .point")) == 4 * 48)
    assert (
        browser.execute_script("return document.querySelector('.chart').data[0].y.reduce((sum, edits) => sum + edits)")
        == 3_068
    )
    assert "<img src=x onerror=alert(1)>" in browser.find_element(By.TAG_NAME, "main").text
    assert browser.find_elements(By.TAG_NAME, "img") == []
    assert browser.execute_script(
        "return [performance.getEntriesByType('resource').length, document.body.scrollWidth <= innerWidth]"
    ) == [0, True]
    charts_fit = "return [...document.querySelectorAll('.chart')].every(each => each.scrollWidth <= each.clientWidth)"
    assert browser.execute_script(charts_fit)
    assert browser.get_log("browser") == []
