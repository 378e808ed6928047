"""The web page: how soon a reading shows, what watching costs a run, a search, and idle memory."""

import statistics
import time
from pathlib import Path

from benchmarks.archive import RUNS, filled
from benchmarks.harness import TRACKPROOF, Result, process, ratio, seconds
from tests.plugin.conftest import BENCH, Toy
from tests.web import technician
from tests.web.support import Server, open_browser
from trackproof.web.worker import IDLE_S

READINGS = 40
_PLAN = """
@requirement("TOY-1")
def test_power(measure):
    for number in range(%d):
        time.sleep(0.31)
        measure(f"at {time.time()}", watts(40), limit="power")
    time.sleep(2)
"""
# The frame after the one in which a row arrives has been painted.
_WATCH = """() => new MutationObserver((changes) => {
  const rows = changes.flatMap((each) => [...each.addedNodes]).filter((each) => each.cells);
  requestAnimationFrame(() => setTimeout(() => {
    for (const row of rows) shown(Date.now() / 1000 - parseFloat(row.textContent.trim().slice(3)));
  }));
}).observe(document.getElementById("rows"), { childList: true })"""


def measure(folder: Path) -> list[Result]:
    filled(folder / "search", RUNS)  # signing cannot be done inside Playwright's event loop
    with open_browser() as browser:
        return [
            _delay(browser, folder / "toy"),
            *_run_and_memory(browser, folder / "run"),
            _search(browser, folder / "search"),
        ]


def _delay(browser, root: Path, readings: int = READINGS) -> Result:
    toy, delays = Toy(root), []
    toy.write("fixtures/benches/toy.yaml", BENCH)
    toy.plan(_PLAN % readings)
    with Server(root) as server:
        page = technician.new_page(browser, server.link)
        page.expose_function("shown", lambda delay: delays.append(delay))
        server.post("/start", plan="toy", equipment="./unit.yaml", bench="toy.yaml", serial="1")
        page.goto(f"{server.origin}/run")
        page.evaluate(_WATCH)
        page.wait_for_selector("#verdict")
        page.context.close()
    if len(delays) != readings:
        raise RuntimeError(f"the page showed {len(delays)} of {readings} readings")
    work = f"From taking a reading to its row being painted: the slowest of {readings}"
    return Result(work, max(delays), 0.25, "s", f"The median is {statistics.median(delays):.3f} s")


def _run_and_memory(browser, root: Path, plan: str = "sps20", repeats: int = 3) -> list[Result]:
    root.mkdir()
    with Server(root) as server:
        server.post("/workspace", laboratory="Example Laboratory")
        page = technician.new_page(browser, server.link)

        def at_the_page() -> None:
            inputs = {"equipment": "compliant.yaml", "bench": "virtual.yaml", "serial": "1"}
            server.post("/start", plan=plan, **inputs)
            page.goto(f"{server.origin}/run")
            page.wait_for_selector("#verdict.good", timeout=0)

        def at_the_terminal() -> None:
            inputs = ("--equipment", "compliant", "--bench", "virtual")
            process(*TRACKPROOF, "run", plan, *inputs, "--out", f"t{time.time_ns()}", cwd=root)

        work = f"`{plan}` and its draft, watched in Chromium, beside the terminal"
        run = ratio(work, at_the_page, at_the_terminal, 1.1, repeats)
        technician.preview(page, plan, "compliant.yaml", "virtual.yaml", "2")
        busy = _megabytes(server.process.pid)
        page.wait_for_timeout((IDLE_S + 5) * 1000)
        idle = _megabytes(server.process.pid)
        page.context.close()
    work = "The server and its children, idle after those runs"
    return [run, Result(work, idle, 200, "MB", f"{busy:.0f} MB just after a preview")]


def _megabytes(pid: int) -> float:
    """Resident memory, with that of every descendant. Linux only."""
    status = Path(f"/proc/{pid}/status").read_text()
    own = int(status.partition("VmRSS:")[2].split()[0]) * 1024 / 1e6
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return own + sum(_megabytes(int(child)) for each in lists for child in each.read_text().split())


def _search(browser, root: Path) -> Result:
    (root / "laboratory.yaml").write_text("name: Example Laboratory\narchive: archive\n")
    with Server(root) as server:
        page = technician.new_page(browser, server.link)

        def search() -> None:
            page.goto(f"{server.origin}/archive?find=000042")
            page.get_by_role("link", name="000042").wait_for()

        taken = seconds(search)
        page.context.close()
    return Result(f"A search of {RUNS:,} runs, until the page shows them", taken, 1.0, "s")
