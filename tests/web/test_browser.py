"""The whole job in Chromium, at 1024 px, with axe-core looking over each page on the way."""

import io
from collections import Counter

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.support import install_wheel, results, trackproof
from tests.web import technician as tech
from tests.web.support import PATIENCE_S, Server
from tests.web.test_run import ASKING

expect.set_options(timeout=PATIENCE_S * 1000)


def look_over(page):
    found = Axe().run(page).response["violations"]
    serious = {
        each["id"]: each["nodes"][0]["html"]
        for each in found
        if each["impact"] in ("serious", "critical")
    }
    assert serious == {}, page.url
    assert page.evaluate("document.documentElement.scrollWidth") <= 1024, page.url


def photograph():
    Image.new("RGB", (60, 40), "grey").save(content := io.BytesIO(), "JPEG")
    return {"name": "plate.jpg", "mimeType": "image/jpeg", "buffer": content.getvalue()}


def set_up(page):
    look_over(page)
    tech.set_up_laboratory(page)
    look_over(page)
    tech.fill_in_bench(page)
    tech.press(page, "Save")
    tech.press(page, "Check the bench")
    expect(page.get_by_text("The bench is ready.")).to_be_visible()
    tech.go(page, "Set-up")
    tech.fill_in_equipment(page)
    page.fill("#f-receiver_v", "forty")
    tech.press(page, "Save")
    expect(page.locator("#f-receiver_v")).to_be_focused()
    expect(page.locator("#f-receiver_v")).to_have_attribute("aria-invalid", "true")
    look_over(page)
    page.fill("#f-receiver_v", "40")
    tech.press(page, "Save")


def accept_with_a_reload_and_a_slip(page, notebook):
    asked = Counter()

    def meddle(key, answer):
        asked[key] += 1
        if (key, asked[key]) == ("shunt.drop", 1):
            question = page.inner_text("#asked")
            page.reload()
            assert page.inner_text("#asked") == question
            expect(page.locator("#rows tr").first).to_be_visible()
            for picture in ("#picture img", "#trace img"):
                expect(page.locator(picture)).not_to_have_js_property("naturalWidth", 0)
            look_over(page)
        return "5.00" if (key, asked[key]) == ("insulation", 1) else answer

    tech.work(page, notebook, meddle)
    expect(page.locator("#verdict")).to_contain_text("Non-compliant")
    page.get_by_role("link", name="Correct a typed reading").click()
    page.get_by_role("link", name="1. Case insulation").click()
    page.fill("#value", "500")
    page.fill("#person", "Bench Technician")
    page.fill("#reason", "The notebook says 500.")
    look_over(page)
    tech.press(page, "Correct it")


def accept_with_a_photograph(page, notebook):
    def meddle(key, answer):
        if key == "fit-relay":
            page.get_by_text("Add a photograph").click()
            page.fill("#caption", "The plate")
            page.set_input_files("#photograph", photograph())
            expect(page.get_by_text("1 photograph saved with the run.")).to_be_visible()
        return answer

    tech.work(page, notebook, meddle)


def test_from_an_empty_folder_to_two_units_in_the_archive(browser, tmp_path):
    command, root = install_wheel(tmp_path), tmp_path / "laboratory é"
    root.mkdir()
    with Server(root, [command]) as server:
        page, fetched = tech.new_page(browser, server.link), []
        page.on("request", lambda request: fetched.append(request.url))
        page.on("pageerror", lambda error: fetched.append(error.message))
        set_up(page)
        # With no bench here, the readings to type and the files to drop come from a rehearsal.
        tech.start(page, "acceptance", "hvi-120.yaml", "virtual-simple.yaml", "REHEARSAL")
        rehearsal = tech.result_folder(page, root)

        tech.preview(page, "acceptance", "hvi-120.yaml", "workshop.yaml", "HV-0101")
        expect(page.get_by_text("Your own time")).to_be_visible()
        look_over(page)
        tech.press(page, "Start the run")
        accept_with_a_reload_and_a_slip(page, tech.Notebook(rehearsal))
        first = tech.result_folder(page, root)
        look_over(page)
        tech.sign(page, "sign", "Bench Technician", "Sign as tester")

        expect(page.locator("#serial")).to_be_focused()
        page.keyboard.type("HV-0102")
        tech.press(page, "Go on to it")
        tech.press(page, "Start the run")
        accept_with_a_photograph(page, tech.Notebook(rehearsal))
        second = tech.result_folder(page, root)
        tech.sign(page, "sign", "Bench Technician", "Sign as tester")

        tech.go(page, "Approval")
        for box in page.get_by_role("checkbox").all():
            box.check()
        look_over(page)
        tech.sign(page, "approve", "Signal Engineer", "Countersign and archive")
        tech.go(page, "Archive")
        page.fill("#find", "v-01")
        tech.press(page, "Search")
        rows = [" ".join(each.split()) for each in page.locator("tbody tr").all_inner_texts()]
        look_over(page)
        page.context.close()
        printed = server.close()

    assert sorted(row.split()[0] for row in rows) == ["HV-0101", "HV-0102"]
    assert all("✓ Compliant SIMULATED Approved" in row for row in rows)
    [slip] = results(first)["corrections"]
    assert (slip["before"]["value"], slip["after"]["value"]) == (5, 500)
    assert [each["caption"] for each in results(second)["photographs"]] == ["The plate"]
    assert [url for url in fetched if not url.startswith(server.origin)] == []
    assert "own words" not in printed and "Traceback" not in printed
    assert trackproof("archive", "verify", cwd=root).returncode == 0


@pytest.mark.validate
def test_sps20_is_stopped_and_resumed_on_the_virtual_bench(browser, tmp_path):
    with Server(tmp_path) as server:
        server.post("/workspace", laboratory="Example Laboratory")
        page = tech.new_page(browser, server.link)
        look_over(page)
        tech.start(page, "sps20", "compliant.yaml", "virtual.yaml", "EX-0001")
        expect(page.locator("#rows tr").nth(20)).to_be_attached()
        tech.go(page, "Archive")
        page.mouse.wheel(0, 2000)
        expect(page.get_by_role("button", name="Stop")).to_be_in_viewport()
        page.get_by_role("button", name="Stop").click()
        folder = tech.result_folder(page, tmp_path)
        expect(page.locator("#verdict")).to_contain_text("Stopped part-way")
        stopped = results(folder)

        tech.press(page, "Resume the run")
        page.goto("about:blank")  # nobody is watching, and the run goes on
        server.wait_for(lambda news: not news["running"])
        page.goto(f"{server.origin}/run")
        expect(page.locator("#verdict")).to_contain_text("✓ Compliant")
        page.get_by_role("link", name="Record findings").click()
        look_over(page)
        page.context.close()

    assert stopped["interrupted"] and not any("safe" in each for each in stopped["deviations"])
    record = results(folder)
    assert (record["verdict"], record["run_id"]) == ("compliant", stopped["run_id"])


def test_two_tabs_an_alarm_and_a_lost_server(browser, toy):
    toy.plan(ASKING)
    with Server(toy.root) as server:
        page = tech.new_page(browser, server.link)
        server.post("/start", plan="toy", equipment="./unit.yaml", bench="hand.yaml", serial="1")
        (other := page.context.new_page()).goto(f"{server.origin}/run")
        page.reload()
        last = None
        while (form := tech.next_question(page, last)).get_attribute("data-asks") != "power":
            last = tech.give(page, form, "done")
        expect(other.locator("#asked")).to_have_text("Read the <b>wattmeter</b>.")

        other.get_by_role("button", name="Stop").click()
        expect(page.locator("#asked")).to_contain_text("Switch the supply off")
        page.get_by_text("I cannot do this").click()
        page.locator("#reason").press("Enter")
        alarm = other.get_by_role("alertdialog")
        expect(alarm).to_contain_text("The supply may still be on")
        other.wait_for_selector("#verdict")
        assert alarm.bounding_box() == {"x": 0, "y": 0, "width": 1024, "height": 768}
        look_over(other)
        tech.press(other, "I have switched it off by hand")

        other.clock.install()
        other.reload()
        # A server that is alive and silent is the slowest kind to notice.
        other.route("**/run/events*", lambda route: None)
        other.wait_for_event("request")
        other.clock.run_for(4000)
        expect(other.locator("#lost")).to_be_visible()
        server.process.kill()
        expect(page.locator("#lost")).to_be_visible()
        page.context.close()


@pytest.mark.validate
def test_every_other_page_has_no_serious_finding(browser, tmp_path):
    with Server(tmp_path) as server:
        server.post("/workspace", laboratory="Example Laboratory")
        page = tech.new_page(browser, server.link)
        for address in (
            *("/run", "/result", "/dossier", "/nowhere", "/setup/laboratory", "/tender/new"),
            *("/setup/bench?file=simple.yaml", "/setup/enquiry?file=default.yaml", "/tender"),
            "/tender/file/example.yaml",
        ):
            page.goto(server.origin + address)
            look_over(page)
        tech.press(page, "Evaluate the offers")
        look_over(page)
        tech.go(page, "Quick checks")
        for box, name in {
            "#capture": "captures/simulated",
            "#design": "designs/signal-spacing",
        }.items():
            with page.expect_navigation():
                page.set_input_files(box, tmp_path / f"fixtures/{name}.csv")
            look_over(page)
