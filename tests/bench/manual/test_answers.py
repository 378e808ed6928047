from dataclasses import replace

import pytest

from trackproof.bench.operator.answers import AnswersOperator
from trackproof.bench.operator.request import Operators, Request
from trackproof.errors import BenchFault, InputError, NotTested

VALUES = {"case": "receiver", "test_v": 500.0}
READING = Request("insulation", "Read it.", "number", VALUES, "MΩ", (0, 5000), test="test_case")
ENTRY = "key: insulation, test: test_case, about: {case: Receiver, test_v: 500}"


@pytest.fixture
def answers(tmp_path):
    def answers(*entries, serial="A1"):
        path = tmp_path / "answers.yaml"
        lines = "".join(f"  - {{{entry}}}\n" for entry in entries)
        path.write_text(f"format: 1\nserial: A1\nanswers:\n{lines}", encoding="utf-8")
        return AnswersOperator(path, serial=serial)

    return answers


def test_each_answer_serves_once_and_in_order(answers):
    operator = answers(f"{ENTRY}, answer: '1,20 GΩ'", f"{ENTRY}, answer: 250.0")
    assert operator.ask(READING) == "1.20E+3"
    assert operator.unused() == ["answers.yaml, line 5: 'insulation'"]
    assert operator.ask(READING) == "250.0"
    with pytest.raises(NotTested):
        operator.ask(READING)


@pytest.mark.parametrize(
    "change",
    [
        {"key": "meter.read"},
        {"test": "test_other"},
        {"values": VALUES | {"test_v": 1000}},
        {"values": VALUES | {"case": "transmitter"}},
        {"values": VALUES | {"to": "earth"}},
        {"values": {"case": "receiver"}},
    ],
)
def test_an_answer_serves_no_other_question(answers, change):
    with pytest.raises(NotTested):
        answers(f"{ENTRY}, answer: 250").ask(replace(READING, **change))


def test_nor_another_item(answers):
    with pytest.raises(InputError, match=r"line 2.*'A1'.*'B2' is under test"):
        answers(f"{ENTRY}, answer: 250", serial="B2")


@pytest.mark.parametrize(
    ("entry", "problem"),
    [
        ("key: insulation, answer: 250", "which test"),
        (f"{ENTRY}, answer: 250, always: true", "more than one question"),
        ("key: finding, about: {requirement: any}, answer: complies", "more than one question"),
    ],
)
def test_a_broad_answer_is_refused(answers, entry, problem):
    with pytest.raises(InputError, match=f"line 4.*{problem}"):
        answers(entry)


def test_a_step_may_be_done_every_time_but_a_remark_may_not(answers):
    operator = answers("key: fit, about: {part: any}, answer: done, always: true")
    request = Request("fit", "Fit it.", values={"part": "R1"})
    assert [operator.ask(request), operator.ask(request)] == ["done", "done"]
    with pytest.raises(NotTested):
        operator.ask(replace(request, kind="text"))


@pytest.mark.parametrize(("answer", "problem"), [("250 V", "not in MΩ"), ("9000", "sure: true")])
def test_a_bad_answer_names_its_line(answers, answer, problem):
    with pytest.raises(BenchFault, match=f"line 4.*{problem}"):
        answers(f"{ENTRY}, answer: {answer}").ask(READING)


def test_an_unexpected_reading_can_be_vouched_for(answers):
    assert answers(f"{ENTRY}, answer: 9000, sure: true").ask(READING) == "9000"


def test_cannot_is_final(answers):
    chain = Operators(lambda *_: None)
    chain.test = READING.test
    chain.by_name["first"] = answers(f"{ENTRY}, answer: cannot")
    chain.by_name["second"] = answers(f"{ENTRY}, answer: 250")
    with pytest.raises(NotTested, match="could not do this"):
        chain.ask(READING)


def test_a_file_is_found_beside_the_answers(answers, tmp_path):
    (tmp_path / "saved").mkdir()
    (capture := tmp_path / "saved" / "one.csv").touch()
    operator = answers(r"key: scope.file, test: t, answer: saved\one.csv")
    assert operator.ask(Request("scope.file", "Which?", "file", test="t")) == str(capture.resolve())
