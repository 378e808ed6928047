"""Whatever a supplier writes in a returnable is used or shown."""

import datetime
import html
import random

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.evidence.support import without_typesetting
from tests.releases.support import report_pages
from tests.tender.support import POWER, RAIL, RETURNED, SHUNT, fill, row_of
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.reporting.pdf import document
from trackproof.tender.paper import report


class Filled(BaseException):
    """Carries the paper's text, which is then not typeset."""


def every_place(book):
    """Each cell that was issued, and two rows and a column beyond them."""
    return [
        (sheet.title, row, column)
        for sheet in book
        for row in range(1, sheet.max_row + 3)
        for column in range(1, sheet.max_column + 2)
    ]


def mark(book, place, way, marker):
    cell = book[place[0]].cell(*place[1:])
    if way == "note":
        cell.comment = Comment(marker, "Sales")
    else:
        cell.value = f"{cell.value} {marker}" if way == "append" and cell.value else marker


def lost_markers(desk, book, trials, monkeypatch, capsys):
    def stop(text, **_):
        raise Filled(html.unescape(text))

    monkeypatch.setattr(document, "typeset", stop)
    monkeypatch.setattr(report, "_price_chart", lambda _: None)
    fill(book, {"Supplier": "Alpha", "Model": "M-1", "Mounted at track level": "No"})
    (desk.folder / "returned.xlsx").rename("clean.xlsx")
    lost = []
    for place, way in trials:
        mark(marked := openpyxl.load_workbook("clean.xlsx"), place, way, "Zqxmarker")
        marked.save("returned.xlsx")
        try:
            assert main(["tender", str(desk.tender(RETURNED)), "--out", "out"]) == 2
            said = capsys.readouterr().err
        except Filled as paper:
            said = str(paper)
        if "Zqxmarker" not in said:
            lost.append((place, way, said[:200]))
    return lost


def test_a_marker_in_a_cell_is_in_the_paper_or_in_a_refusal(desk, book, monkeypatch, capsys):
    draw, places = random.Random(14), every_place(book)
    trials = [
        (place, draw.choice(["replace", "append", "note"]))
        for name in book.sheetnames
        for place in draw.sample([each for each in places if each[0] == name], 2)
    ]
    assert lost_markers(desk, book, trials, monkeypatch, capsys) == []


@pytest.mark.validate
@pytest.mark.parametrize("way", ["replace", "append", "note"])
def test_a_marker_in_every_cell_in_turn(desk, book, way, monkeypatch, capsys):
    places = every_place(book)
    trials = places if way == "replace" else random.Random(way).sample(places, 150)
    assert lost_markers(desk, book, [(each, way) for each in trials], monkeypatch, capsys) == []


def test_many_markers_at_once_all_reach_the_printed_pages(desk, book):
    fill(book)
    # A heading or an entry that cannot be read is refused, and the rest would go unseen.
    refused = {("Offer", 2), ("Allocation", 2), ("Allocation", 3)}
    places = [e for e in every_place(book) if e[1] > 3 and (e[0], e[2]) not in refused]
    draw = random.Random(60)
    for number, place in enumerate(draw.sample(places, 60)):
        mark(book, place, draw.choice(["replace", "append", "note"]), f"Zq{number}x")
    book["Conditions"]["E9"] = "word " * 3000 + "Zq60x"
    book.save("returned.xlsx")
    assert main(["tender", str(desk.tender(RETURNED)), "--out", "out"]) == 3
    text = "".join(report_pages("out"))
    assert [number for number in range(61) if f"Zq{number}x" not in text] == []


def test_rows_and_columns_may_move_without_a_question(desk, book):
    fill(book)
    sheet = book["Compliance"]
    sheet.move_range("A4:G10", rows=80)
    sheet["E3"], sheet["C86"] = "WHAT IS ASKED", "Supplier’s  costs"
    sheet.insert_cols(3)
    sheet.insert_rows(1, 2)
    book["Conditions"].insert_cols(1)
    book.create_sheet("Sheet1")
    book.save("returned.xlsx")
    offer = desk.offer(**RETURNED)
    assert (offer.eligible, offer.clarifications, offer.comments) == (True, [], [])


def footer(book):
    book["Offer"].oddFooter.center.text = "Prices exclude freight"


def struck(book):
    row_of(book["Compliance"], POWER)[4].font = Font(strike=True)


def hidden_sheet(book):
    book.create_sheet("Terms").append(("Prices rise 8 % a year",))
    book["Terms"].sheet_state = "veryHidden"


def basis(book):
    book["Offer"]["A2"] = None


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (footer, "Prices exclude freight"),
        (struck, "struck out"),
        (hidden_sheet, "is hidden; A1 adds 'Prices rise"),
        (basis, "'Give every price without GST"),
        (lambda book: book["Conditions"].delete_rows(13), "Wet ballast, 1.5 Ω·km' was removed"),
        (lambda book: book["Compliance"].delete_cols(4), "the column Force"),
        (lambda book: book.remove(book["Conditions"]), "the sheet was removed"),
        (lambda book: book["Offer"].append(("Price of a single rail set", 5)), "adds '5'"),
        (lambda book: book["Compliance"].append(("Clause nine", *[None] * 4, "No")), "adds 'No'"),
    ],
)
def test_a_change_that_may_bear_on_the_offer_holds_it(desk, book, change, said):
    fill(book)
    change(book)
    book.save("returned.xlsx")
    offer = desk.offer(**RETURNED)
    assert offer.status == "awaiting-clarification" and said in " ".join(offer.clarifications)


def test_any_other_addition_or_comment_is_on_page_one_if_the_offer_wins(desk, book):
    book["Compliance"].append(("Cooling is the railway's affair",))
    fill(book, **{RAIL: ("C", "Dry track"), "SPS20-3.2.2-battery": ("✓", "Lead acid")})
    evaluation = desk.evaluate(RETURNED)
    assert "1 comment on mandatory requirements and 1 addition" in evaluation.notices[0]
    assert [each.text for each in evaluation.offers[0].comments] == ["Dry track", "Lead acid"]


def test_a_merged_answer_or_departure_speaks_for_all_its_rows(desk, book):
    fill(book, **{SHUNT: ("Does not comply", None)})
    top = row_of(book["Compliance"], SHUNT)[0].row
    book["Compliance"].merge_cells(f"F{top}:F{top + 1}")
    sheet = book["Departures"]
    sheet["A4"], sheet["A5"], sheet["B4"] = POWER, "SPS20-3.4-solar", "Indoors"
    sheet.merge_cells("B4:B5")
    book.save("returned.xlsx")
    failed = {key for key, e in desk.offer(**RETURNED).clauses.items() if e.standing == "failed"}
    assert failed == {SHUNT, RAIL, POWER, "SPS20-3.4-solar"}


@pytest.mark.parametrize(
    ("key", "comment", "standing"),
    [
        (SHUNT, "Drops at 150 mΩ", "open"),
        (SHUNT, "0,15 Ohm", "open"),
        (SHUNT, "0.5 ohm on 1.5 ohm km of ballast", "claimed"),
        (RAIL, "Drop shunt is 0.1 ohms", "open"),
        (POWER, "50-65W", "open"),
        (POWER, "0.07 kW", "open"),
        (POWER, "60 W at 138 V, 75 VA; see section 70", "claimed"),
        ("SPS20-3.2.2-release", "1200 ms", "open"),
        ("SPS20-3.6-case-insulation", "2 megohms", "open"),
        ("SPS20-3.4-temperature", "Rated -5 to 70 °C", "open"),
        ("SPS20-3.4-temperature", "Rated -25 to 70 degrees C", "claimed"),
        ("SPS20-3.4-humidity", "80% RH", "open"),
        ("SPS20-3.5.1-ballast", "Down to 3 ohm.km", "open"),
        ("SPS20-3.2.8-length", "800 m on double rail", "open"),
    ],
)
def test_a_figure_in_a_comment_is_held_against_what_was_asked(desk, key, comment, standing):
    desk.write("own.csv", f'Requirement,Response,Comment\n{key},Y,"{comment}"\n')
    assert desk.offer(statement="own.csv").clauses[key].standing == standing


def test_a_workbook_with_more_to_print_than_a_paper_holds_is_refused(desk, book):
    for _ in range(4):
        book["Conditions"].append(("x" * 30_000,))
    fill(book)
    with pytest.raises(InputError, match="list the rest under `documents`"):
        desk.offer(**RETURNED)


def test_replies_apply_by_date_and_every_step_is_listed(desk, book):
    book["Departures"].append((SHUNT, "Clean rail"))
    fill(book, **{RAIL: ("No", None)})
    late = {"date": datetime.date(2026, 5, 1), "text": "Final.", "prices": {"single": 9400}}
    early = {"date": "2 April 2026", "text": "We withdraw it.", "source": "letter 7"}
    early |= {"file": "documents.txt", "prices": {"single": 9200}, "answers": {RAIL: "Yes"}}
    offer = desk.offer(**RETURNED, replies=[late, early | {"settles": ["Departures row 4"]}])
    assert offer.eligible and offer.quantities[0].unit_price == 9400
    assert [(e.offered, e.evaluated, e.replaced) for e in offer.overrides] == [
        *(("9000", "9200", True), ("9000", "9400", False), ("No", "Yes", False)),
        (f"'{SHUNT}: Clean rail'", "Withdrawn", False),
    ]
    assert offer.overrides[0].source == "the reply of 2 April 2026 (letter 7)"
    assert [each.text for each in offer.replies] == ["We withdraw it.", "Final."]
    with pytest.raises(InputError, match=r"(?s)line \d+.*Did you mean 'Departures row 4'"):
        desk.offer(**RETURNED, replies=[late | {"settles": ["Departures row 2"]}])


def test_a_comment_in_thousands_of_rare_signs_is_kept(desk, book):
    signs = "".join(map(chr, range(0x17000, 0x17000 + 3000)))
    fill(book, **{RAIL: ("Y", f"Ω {signs}")})
    assert desk.offer(**RETURNED).comments[0].text.startswith("Ω [U+17000][U+17001]")


def test_a_large_document_is_copied_whole(desk):
    (desk.folder / "manual.pdf").write_bytes(content := b"page" * 500_000)
    with without_typesetting():
        path = desk.tender({"documents": {"all": "manual.pdf"}})
        assert main(["tender", str(path), "--out", "out"]) == 0
    assert next(desk.folder.glob("out/offers/*/manual.pdf")).read_bytes() == content
