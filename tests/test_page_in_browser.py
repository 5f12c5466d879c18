"""The page of `fishdsl open`, used in Chromium as a manager would use it."""

import subprocess

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait
from serving import served_example
from test_revisions import git

OPTIONS = """return Object.fromEntries([...document.querySelectorAll('[data-key=options] tbody tr')]
    .map(row => [row.cells[0].firstChild.data, [...row.cells].map(cell => cell.innerText)]))"""


class User:
    def __init__(self, browser):
        self.browser = browser

    def until(self, condition):
        return WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def find(self, selector):
        return self.until(lambda: self.browser.find_element(By.CSS_SELECTOR, selector))

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def type(self, path, text):
        box = self.find(f'[data-path="{path}"] input[type=text]')
        box.send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def reads(self, words):
        self.until(lambda: words in self.find("#status").text)

    def options(self):
        return self.browser.execute_script(OPTIONS)

    @property
    def sees_old_results(self):
        return "old" in self.find("#results").get_attribute("class")


@pytest.fixture
def user(browser, tmp_path):
    browser.get_log("browser")
    with served_example(tmp_path, "white_croaker") as page:
        browser.get(page.address)
        User(browser).reads("results of the saved file")
        yield User(browser)
        browser.get("about:blank")
    assert browser.get_log("browser") == []  # such as a script's error, or a refused resource


def test_a_meeting_leaves_its_answer_in_the_file(user, tmp_path, cli):
    for arguments in (["init"], ["add", "."], ["commit", "-m", "All"]):
        git(tmp_path, *arguments)
    user.find('[data-path="policies.half_effort.multiplier"] [type=range]').send_keys(
        Keys.LEFT * 10
    )
    user.reads("with your changes")
    assert user.options()["half_effort"][1] == f"{0.4 * 0.922:.3f}\n-20%"

    # By keyboard: the second kind of policy is a size limit, and the focus goes to its first blank.
    user.find('[data-path="policies"] > .add').send_keys(Keys.ENTER)
    user.find("dialog")
    user.press(Keys.DOWN, Keys.ENTER)
    user.reads("has no value")
    user.press("2 cm", Keys.ENTER)
    limit = "policies.size_limit.size_limit"
    user.reads("Write the number alone")
    assert "Write the number alone" in user.find(f'[data-path="{limit}.min"] .problem').text
    assert user.sees_old_results and "half_effort" in user.options()
    assert not user.find("#save").is_enabled()

    user.type(f"{limit}.min", "18")
    user.type(f"{limit}.discard_mortality", "10%")
    user.reads("with your changes")
    assert not user.sees_old_results
    shown = user.options()
    user.find("#save").send_keys(Keys.ENTER)
    assert "multiplier: 0.4" in user.find("dialog .added").text
    user.press(Keys.ENTER)
    user.reads("results of the saved file")

    ran = cli("run", tmp_path / "white_croaker.yaml", "--format", "json").json
    policies = ran["dynamics"]["density_dependent"]["policies"]
    assert shown.keys() == policies.keys()
    for name, cells in shown.items():
        f, catch = (float(cell.split()[0].replace(",", "")) for cell in cells[1:3])
        assert f == pytest.approx(policies[name]["catch_option"]["f"], abs=0.0005)
        assert catch == pytest.approx(policies[name]["catch_option"]["catch"], abs=0.5)
    diff = subprocess.run(["git", "diff", "-U0"], cwd=tmp_path, capture_output=True, check=True)
    assert [line for line in diff.stdout.decode().splitlines() if line[:2] in ("+ ", "- ")] == [
        "-  half_effort: {f: current, multiplier: 0.5}",
        "+  half_effort: {f: current, multiplier: 0.4}",
        "+  size_limit:",
        "+    f: current",
        "+    size_limit: {min: 18, discard_mortality: 10%}",
    ]


def test_a_tac_a_tenth_lower_takes_two_clicks(user):
    user.find('[data-path="policies.published_f35"] > .add').click()
    user.find("dialog .primary").click()
    user.reads("with your changes")
    assert user.options()["published_f35"][2].endswith("\n-10%")
    assert "The saved file advises" in user.find("#sheet").text


def test_a_name_stays_text_in_any_language_and_at_any_width(user, browser):
    name = "<img src=x onerror=alert(1)>"
    user.find('[data-path="policies"] > .add').click()
    user.find("dialog .named input").send_keys(Keys.CONTROL, "a", Keys.NULL, name, Keys.ENTER)
    user.reads("with your changes")
    user.find("#language").send_keys(Keys.END)
    user.find("#sheet [lang=ja]")
    assert name in user.options()
    assert browser.find_elements(By.CSS_SELECTOR, "img[src=x]") == []
    assert user.find("#sheet :not([data-waiting]) > img").size["height"] > 100

    overflow = """return [...document.querySelectorAll('html, #groups, #results')]
        .map(part => part.scrollWidth - part.clientWidth)"""
    size = browser.get_window_size()
    for width in (768, 1024, 1366):
        browser.set_window_size(width, 900)
        assert browser.execute_script(overflow) == [0, 0, 0]
    browser.set_window_size(**size)
