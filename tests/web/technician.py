"""A technician at the page. The browser tests and the manual's pictures both follow these steps."""

import datetime
import re
from collections import defaultdict, deque
from pathlib import Path

from tests.web.support import PATIENCE_S

PASSPHRASES = {"Bench Technician": "tester's own words", "Signal Engineer": "approver's own words"}
AUTHORITY = "the laboratory's own words"
_EXCHANGE = re.compile(r"operator > ([\w.-]+).*\n\S+ operator < (.*) \(from the simulator\)")


def new_page(browser, link, width=1024, height=768):
    page = browser.new_context(
        viewport={"width": width, "height": height}, locale="en-AU"
    ).new_page()
    page.set_default_timeout(PATIENCE_S * 1000)
    page.goto(link)
    return page


def go(page, tab):
    page.get_by_role("navigation").get_by_role("link", name=tab).click()
    page.wait_for_load_state()


def press(page, name):
    """A button that leads to another page."""
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).first.click()


def set_up_laboratory(page):
    page.get_by_label("The laboratory's name").fill("Example Signalling Laboratory (fictional)")
    press(page, "Make the workspace")
    page.get_by_role("link", name="Edit the laboratory").click()
    page.get_by_label("Address", exact=True).fill("1 Example Siding, Nowhere")
    press(page, "Save")
    for person, secret in PASSPHRASES.items():
        page.fill("#person", person)
        for box in page.locator("#own, #own_again").all():
            box.fill(secret)
        for box in page.locator("#authority, #authority_again").all():
            box.fill(AUTHORITY)
        press(page, "Make the identity")


def fill_in_bench(page):
    press(page, "New bench")
    page.fill("#save_as", "workshop")
    page.fill("#f-name", "Workshop bench")
    year = datetime.date.today().year
    for number, model in enumerate(page.locator("[id^=f-instruments-][id$=-model]").all(), 1):
        entry = model.get_attribute("id").removesuffix("-model")
        model.fill(f"Example {entry.rpartition('-')[2].replace('_', ' ')}")
        page.fill(f"#{entry}-serial", f"EX-{number:03}")
        page.fill(f"#{entry}-calibration-date", f"{year - 1}-06-01")
        page.fill(f"#{entry}-calibration-due", f"{year + 1}-06-01")


def fill_in_equipment(page):
    press(page, "New equipment")
    page.fill("#save_as", "hvi-120")
    page.fill("#f-supplier", "Example Rail Pty (fictional)")
    page.fill("#f-model", "HVI-120")
    page.fill("#f-serial", "TYPE")
    page.fill("#f-receiver_v", "40")
    page.select_option("#f-relay_v", "50")


def preview(page, plan, equipment, bench, serial):
    go(page, "Start")
    for name, value in {"plan": plan, "equipment": equipment, "bench": bench}.items():
        page.select_option(f"#{name}", value)
    page.fill("#serial", serial)
    with page.expect_navigation():
        page.keyboard.press("Enter")  # as a scanner does


def result_folder(page, root):
    page.wait_for_selector("#verdict")
    return root / page.url.partition("/result/")[2].partition("?")[0]


class Notebook:
    """What the virtual operator answered in a rehearsal, to be given again by hand."""

    def __init__(self, rehearsal):
        self._rehearsal, self._answers = rehearsal, defaultdict(deque)
        for key, answer in _EXCHANGE.findall((rehearsal / "transcript.txt").read_text("utf-8")):
            self._answers[key].append(answer)

    def answer(self, key):
        usual = "yes" if key == "slip.query" else "done"
        answer = self._answers[key].popleft() if self._answers[key] else usual
        capture = self._rehearsal / "captures" / Path(answer).name
        return capture if capture.is_file() else answer


def next_question(page, last=None):
    """Its form, or None once the run has ended."""
    other = f":not(:has([name=question][value='{last}']))" if last else ""
    found = page.locator(f"form[data-asks]{other}, #verdict, main > .problem").first
    return found if found.get_attribute("data-asks") else None


def give(page, form, answer):
    """By the keyboard alone, but for a file. Gives the name of the question that it answered."""
    asked = form.locator("[name=question]").input_value()
    if isinstance(answer, Path):
        form.locator("[type=file]").set_input_files(answer)
    elif form.locator("input[name=answer]").count():
        form.locator("input[name=answer]:focus").wait_for()
        page.keyboard.type(answer)
        page.keyboard.press("Enter")
    else:
        assert form.locator(f"button[value='{answer}']").count(), form.inner_text()
        form.locator(f"button[value='{answer}']:enabled").press("Enter")
    return asked


def work(page, notebook, meddle=lambda key, answer: answer):
    """Answer every question. `meddle` may do something first, or change the answer."""
    last = None
    while form := next_question(page, last):
        key = form.get_attribute("data-asks")
        last = give(page, form, meddle(key, notebook.answer(key)))


def sign(page, form, person, button):
    page.select_option(f"#{form}-identity", label=person)
    page.fill(f"#{form}-passphrase", PASSPHRASES[person])
    press(page, button)


def start(page, plan, equipment, bench, serial):
    preview(page, plan, equipment, bench, serial)
    press(page, "Start the run")
