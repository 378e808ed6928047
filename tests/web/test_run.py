"""Nothing that happens to the page or the server may endanger a run."""

import time

from tests.support import results
from tests.web.support import PATIENCE_S, Server, words

ASKING = """
from trackproof import Request

@requirement("TOY-1", needs=["supply"])
def test_power(bench, measure):
    bench.power_on(120, 50)
    ask = Request("power", "Read the <b>wattmeter</b>.", "number", unit="W", plausible=(10, 99))
    measure("power", watts(float(bench.operator.ask(ask))))
"""
SLIPPING = """
from trackproof import Request

@requirement("TOY-1")
@pytest.mark.parametrize("turn", [1, 2])
def test_power(bench, measure, turn):
    typed = bench.operator.ask(Request("power", f"Read wattmeter {turn}.", "number", unit="W"))
    measure("power", watts(float(typed), by_hand=True))
"""
WAITING = """
@requirement("TOY-1", needs=["supply"])
def test_power(bench, measure):
    bench.power_on(120, 50)
    measure("power", watts(40))
    print("a plan may print")
    if not os.path.exists("hurry"):
        time.sleep(600)
"""


def start(toy, plan, bench, server=None):
    toy.plan(plan)
    (server or toy.server).post(
        "/start", plan="toy", equipment="./unit.yaml", bench=bench, serial="--S/1"
    )
    return toy.server


def answer(server, typed, expected=""):
    key, asked = server.question()
    assert expected in asked
    return key, server.post("/run/answer?fetch", question=key, answer=typed)


def folder(toy):
    [only] = (toy.root / "runs").iterdir()
    return only


def reach_the_wattmeter(server):
    while "wattmeter" not in server.question()[1]:
        answer(server, "done")


def test_a_question_outlasts_the_page_and_takes_one_answer(toy):
    server = start(toy, ASKING, "hand.yaml")
    reach_the_wattmeter(server)
    assert "Read the <b>wattmeter</b>." in words(page := server.get("/run"))
    assert "<b>wattmeter" not in page.text
    second = server.post(
        "/start", plan="toy", equipment="./unit.yaml", bench="toy.yaml", serial="2"
    )
    assert "A run is already going" in words(second)

    answer(server, "forty")
    answer(server, "4.5", "'forty'")
    key, first = answer(server, "45", "outside the expected")
    again = server.post("/run/answer?fetch", question=key, answer="61")
    assert (first.status_code, again.status_code) == (200, 409)
    while "Switch the supply off" not in server.question()[1]:
        answer(server, "done")
    answer(server, "done")

    assert "Compliant" in words(server.finish())
    record = results(folder(toy))
    assert [each["value"] for each in record["requirements"][0]["measurements"]] == [45]
    assert (record["item"]["serial"], record["simulated"]) == ("--S/1", False)


def test_going_back_replaces_the_reading_on_the_page(toy):
    server = start(toy, SLIPPING, "hand.yaml")
    reach_the_wattmeter(server)
    answer(server, "54")
    key, _ = server.question()
    seen = server.news()["number"]
    server.post("/run/answer", question=key, action="back")
    answer(server, "1", "1. 54 W")
    answer(server, "45", "You gave 54 W")
    assert "wattmeter 2" in server.question()[1]
    news = server.news(seen)
    assert news["afresh"] and "45.0" in news["rows"] and "54.0" not in news["rows"]


def test_stop_asks_for_a_hand_worked_supply_to_be_off_and_a_refusal_is_an_alarm(toy):
    server = start(toy, ASKING, "hand.yaml")
    reach_the_wattmeter(server)
    server.post("/run/stop")
    server.post("/run/stop")
    server.wait_for(lambda news: "Switch the supply off" in news["parts"]["question"]["html"])
    server.post("/run/answer", question=server.question()[0], action="cannot", reason="jammed")
    server.finish()
    assert "The bench is not safe" in words(server.get("/start"))
    assert "alarm first" in words(server.post("/rehearse"))
    assert "The bench is not safe" not in (shown := words(server.post("/run/acknowledge")))
    assert "did not leave the bench safe" in shown
    assert results(folder(toy))["interrupted"]


def test_a_killed_server_leaves_a_safe_bench_and_a_run_that_resumes(toy):
    with Server(toy.root) as server:
        start(toy, WAITING, "toy.yaml", server)
        server.wait_for(lambda news: "40.00" in news["rows"])
        server.process.kill()
    until = time.monotonic() + PATIENCE_S
    while not (folder(toy) / "results.json").exists():
        assert time.monotonic() < until
        time.sleep(0.05)
    transcript = (folder(toy) / "transcript.txt").read_text("utf-8")
    assert transcript.rindex("OUTP OFF") > transcript.rindex("OUTP ON")
    assert results(folder(toy))["verdict"] == "incomplete"

    toy.write("hurry", "")
    again, here = toy.server, f"runs/{folder(toy).name}"
    assert "Resume the run" in words(again.get(f"/result/{here}"))
    again.post(f"/resume/{here}")
    shown = words(again.finish())
    assert "Compliant" in shown and "SIMULATED" in shown


def test_a_run_that_dies_raises_the_alarm(toy):
    server = start(toy, WAITING.replace("time.sleep(600)", "os._exit(1)"), "toy.yaml")
    shown = words(server.finish())
    assert "ended without warning" in shown and "Resume the run" in shown
    assert "Compliant" not in shown and "Sign as tester" not in shown
