from decimal import Decimal

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.reporting.test_documents import RARE
from tests.tender.support import LENGTH, POWER, RAIL, RETURNED, SHUNT, catalogue, fill
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.tender.offers.returned import Returned
from trackproof.tender.offers.statement import read_statement, understand


def test_the_blank_returnable_reads_back_as_all_blank(desk, book):
    answers = read_statement(Returned(desk.folder / "returned.xlsx"), catalogue()).answers
    assert len(answers) == 50 + 14 and {each.meaning for each in answers.values()} == {"blank"}
    offer = desk.offer(**RETURNED, documents={})
    assert {each.standing for each in offer.clauses.values()} == {"open", "not-applicable"}
    assert (offer.eligible, offer.total_price, offer.departures) == (False, None, [])
    assert main(["returnable", "--enquiry", "default", "--out", "returned.xlsx"]) == 2


def test_the_returnable_asks_what_the_enquiry_asks(desk):
    assert main(["returnable", "--enquiry", "suburban-tender", "--out", "new.xlsx"]) == 0
    book = openpyxl.load_workbook("new.xlsx")
    asked = {row[0]: row[4] for row in book["Compliance"].values}
    assert "at most 55 W" in asked[POWER]
    assert "SPS20-3.6-lockable" not in asked
    assert not any("double" in row[0].lower() for row in book["Offer"].values)


def test_a_filled_returnable_is_a_whole_offer(desk, book):
    circuits = [("Main", 480 * n, 480 * n + 480) for n in range(5)]
    for row in [*circuits, ("Loop", 0, 320), ("Loop", "320 m", 640)]:
        book["Allocation"].append(row)
    book["Departures"].append(("Nil", None))
    book["Departures"].append((RAIL, "None"))
    entries = {"Price of a single rail set": "$12,400.00", "Longest double rail circuit (m)": 500}
    entries |= {"Supplier": "Alpha Pty Ltd", "Model": "m-1", "Currency": "aud"}
    fill(book, entries | {"Mounted at track level": "No"}, **{RAIL: ("Y", "No exceptions")})
    offer = desk.offer(**RETURNED)
    assert offer.eligible and not offer.clarifications
    assert offer.price.sets == Decimal(2 * 12400 + 5 * 9500)
    assert offer.clauses[LENGTH].standing == "departure"
    assert offer.clauses["SPS20-3.6-vibration"].standing == "not-applicable"


def test_a_doubtful_answer_is_asked_about_by_its_cell_until_the_reply_is_recorded(desk, book):
    fill(book, **{RAIL: ("Complies", "except on bridges"), POWER: ("#REF!", None)})
    cell = next(row[5] for row in book["Compliance"].iter_rows() if row[0].value == RAIL)
    rail, power = desk.offer(**RETURNED).clarifications
    assert f"sheet 'Compliance', cell {cell.coordinate}" in rail and "#REF!" in power
    assert desk.offer(**RETURNED, answers={RAIL: "Complies", POWER: "Complies"}).eligible


def test_a_sheet_that_the_supplier_added_or_renamed_is_not_passed_over(desk, book):
    book.create_sheet("Small print").append(("Prices rise each year",))
    book["Departures"].append((RAIL, "Not on bridges"))
    book["Departures"].title = "Deviations"
    fill(book)
    offer = desk.offer(**RETURNED)
    (question,) = offer.clarifications
    assert offer.status == "ineligible" and "A1 adds 'Prices rise each year'" in question


def test_a_departure_that_names_no_requirement_holds_the_offer_until_it_is_placed(desk, book):
    book["Departures"].append(("3.1", "Payment in advance"))
    fill(book)
    assert desk.offer(**RETURNED).status == "awaiting-clarification"
    placed = desk.offer(**RETURNED, departures=[{"text": "Payment in advance"}])
    assert placed.eligible and placed.overrides[0].offered == "3.1: Payment in advance"


def test_a_doubtful_entry_is_refused_by_its_cell(desk, book):
    doubtful = [
        *(
            ("Price of a single rail set", each, {})
            for each in ("POA", "9000 ex works", "US$9,000")
        ),
        ("Currency", "EUR", {}),
        ("Currency", "USD", {"currency": "AUD"}),
        ("Model", "M-2", {}),
        ("Supplier", "Beta Pty Ltd", {}),
        ("Longest double rail circuit (m)", 1.2, {}),
    ]
    for item, entry, stated in doubtful:
        fill(book, {each[0]: None for each in doubtful[3:]} | {item: entry})
        with pytest.raises(InputError, match=r"returned.xlsx, sheet 'Offer', cell B\d"):
            desk.evaluate(RETURNED | stated, {"supplier": "Beta"})


def test_a_reservation_beside_an_answer_or_in_its_note_makes_it_a_question(desk, book):
    rows = {row[0].value: row for row in book["Compliance"].iter_rows()}
    book["Compliance"].cell(rows[SHUNT][0].row, 9, "not on rusty rail")
    rows[RAIL][5].comment = Comment("except on wet track", "Sales")
    fill(book, **{POWER: ("Y", "Will comply once the Mk 2 is ready")})
    clauses = desk.offer(**RETURNED).clauses
    assert {key for key, each in clauses.items() if each.standing == "open"} == {SHUNT, RAIL, POWER}


def test_an_untidy_statement_is_read_and_nothing_in_it_is_lost(desk):
    text = (
        "Alpha: our statement\r\n\r\nRemarks;COMPLIANCE;Req. ID\r\n"
        f";comply;{POWER.lower()}\r\n;;\r\n;Y;Train shunt\r\n"
        f";Yes;{RAIL}\r\n;No;{RAIL}\r\n;No;Clause 9\r\n"
    )
    (path := desk.folder / "untidy.csv").write_bytes(text.encode("utf-16"))
    statement = read_statement(Returned(path), catalogue())
    meanings = {key: each.meaning for key, each in statement.answers.items()}
    assert meanings == {POWER: "yes", "SPS20-3.1-shunt": "yes", RAIL: "unclear"}
    assert "cell B7 and untidy.csv, cell B8" in statement.answers[RAIL].where
    questions = desk.offer(statement="untidy.csv").clarifications
    assert "untidy.csv row 9: B9 adds 'No'; C9 adds 'Clause 9'" in questions[-1]


def test_a_reservation_is_seen_in_any_column_of_comments(desk):
    text = (
        "Clause,Requirement,ID,Answer,Remarks,Our notes\n"
        f"3.2.2,Not over 60 W,{POWER},Y,See the manual,\n"
        f"3.1,Finds a break,{RAIL},Y,See the manual,Dry track only\n"
    )
    answers = read_statement(
        Returned(desk.folder / desk.write("own.csv", text)), catalogue()
    ).answers
    assert (answers[POWER].meaning, answers[RAIL].meaning) == ("yes", "unclear")


@pytest.mark.parametrize(
    ("meaning", "answers"),
    {
        "yes": [
            "Complies",
            "Y",
            "comply",
            " YES. ",
            "Fully compliant",
            "Yes, complies",
            "C",
            "✓",
            "✔️",
            "☑",
            "ü",
        ],
        "no": ["N", "Does not comply", "non-compliant", "Partially complies", "Doesn’t comply"],
        "not-applicable": ["N/A", "n.a.", "Not applicable"],
        "blank": ["", " ", "-", None],
        "unclear": ["Noted", "Y/N", "Yes?", "Complies*", "Will comply", "x", "1", "P", "Yes, but"],
    }.items(),
)
def test_only_a_plain_yes_is_a_yes(meaning, answers):
    assert {understand(each, "").meaning for each in answers} == {meaning}


def test_only_what_the_paper_prints_needs_a_font(desk):
    assert desk.offer(documents={"all": desk.write(f"{RARE}.txt", "Drawings")}).eligible
    with pytest.raises(InputError, match=r"tender.yaml, line \d+: "):
        desk.offer(supplier=RARE)
