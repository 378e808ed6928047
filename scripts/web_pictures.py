"""Makes the manual's pictures of the web page: python -m scripts.web_pictures [FOLDER]"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.support import ROOT
from tests.web import technician as tech
from tests.web.support import Server, open_browser

WIDTH, HEIGHT = 1200, 860
_COLOURS = 96
_UNIT = ("acceptance", "hvi-120.yaml")


def take(page, out: Path, name: str) -> None:
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_function("[...document.images].every((each) => each.complete)")
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    # The default method spends its colours on the large areas, and turns a verdict grey.
    few = picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    few.save(out / f"{name}.png", optimize=True)


def at_the_bench(page, root: Path, out: Path) -> None:
    tech.set_up_laboratory(page)
    tech.fill_in_bench(page)
    tech.press(page, "Save")
    tech.go(page, "Set-up")
    tech.fill_in_equipment(page)
    tech.press(page, "Save")
    tech.go(page, "Set-up")
    take(page, out, "set-up")
    tech.start(page, *_UNIT, "virtual-simple.yaml", "HV-0100")
    notebook, shunts = tech.Notebook(tech.result_folder(page, root)), []
    tech.sign(page, "sign", "Bench Technician", "Sign as tester")
    tech.preview(page, *_UNIT, "workshop.yaml", "HV-0101")
    take(page, out, "start")
    tech.press(page, "Start the run")

    def meddle(key, answer):
        if key == "shunt.drop":
            shunts.append(answer)
            if len(shunts) == 2:
                take(page, out, "run")
        return answer

    tech.work(page, notebook, meddle)
    take(page, out, "result")
    tech.sign(page, "sign", "Bench Technician", "Sign as tester")


def at_the_desk(page, root: Path, out: Path) -> None:
    tech.go(page, "Approval")
    for box in page.get_by_role("checkbox").all():
        box.check()
    take(page, out, "approval")
    tech.sign(page, "approve", "Signal Engineer", "Countersign and archive")
    tech.go(page, "Archive")
    page.fill("#find", "HV-01")
    tech.press(page, "Search")
    take(page, out, "archive")

    tech.go(page, "Dossier")
    page.get_by_role("link", name="hvi-120").click()
    page.get_by_label("It complies").check()
    page.fill("#inspector", "Bench Technician")
    tech.press(page, "Record the finding")
    take(page, out, "dossier")

    tech.go(page, "Tender")
    page.get_by_role("link", name="example").click()
    tech.press(page, "Evaluate the offers")
    take(page, out, "tender")

    tech.go(page, "Quick checks")
    with page.expect_navigation():
        page.set_input_files("#capture", root / "fixtures/captures/simulated.csv")
    take(page, out, "quick-checks")


def main(out: Path) -> None:
    out.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(root := Path(folder)) as server,
        open_browser() as browser,
    ):
        page = tech.new_page(browser, server.link, WIDTH, HEIGHT)
        at_the_bench(page, root, out)
        at_the_desk(page, root, out)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs" / "images")
