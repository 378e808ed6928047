import datetime
import io
import tracemalloc
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.inputs.saving import saved
from tests.inputs.test_tables import rezipped, workbook
from trackproof.errors import InputError
from trackproof.inputs.tables import package
from trackproof.inputs.tables import workbook as reader
from trackproof.inputs.tables.grid import Merge, Note
from trackproof.inputs.tables.sheets import read_sheets
from trackproof.inputs.tables.table import read_table

PLAIN = workbook({"B2": "0%"}, Plan=[["id", "share"], ["a", 0.07]])
ROWS = [(1, ["id", "share"]), (2, ["a", "7%"])]
END = b"</sheetData>"


def with_parts(content, parts):
    with zipfile.ZipFile(changed := io.BytesIO(content), "a", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return changed.getvalue()


def links(**targets):
    each = (f'<Relationship Id="{k}" Type="x/{k}" Target="{v}"/>' for k, v in targets.items())
    return f"<Relationships>{''.join(each)}</Relationships>"


def with_strings(content, strings):
    link = b'<Relationship Id="s" Type="x/sharedStrings" Target="/xl/Texts.xml"/></Relationships>'
    content = rezipped(content, b"</Relationships>", link)
    return with_parts(content, {"xl/texts.xml": f"<sst>{strings}</sst>"})


@pytest.fixture
def sheet(tmp_path):
    return lambda content: read_sheets(saved(tmp_path, content))[0]


@pytest.fixture
def cell(tmp_path):
    def cell(value, shown):
        content = workbook({"A2": shown}, Plan=[["x"], [value]])
        return read_table(saved(tmp_path, content)).rows[0]

    return cell


@pytest.mark.parametrize(
    ("value", "shown", "unit", "number", "text"),
    [
        (-0.02, r"0.0%_);\(0.0%\)", "%", "-2", "-2.0%"),
        (-0.02, "0.00%;[Red]-0.00%", "%", "-2", "-2.00%"),
        (-0.02, "0.0% ", "%", "-2", "-2.0%"),
        (-0.02, "%0", "%", "-2", "-2%"),
        (-0.02, "0%;;", "%", "-2", "-2%"),
        (-0.02, "0%;@", "%", "-2", "-2%"),
        (0, '0%;-0%;"level"', "%", "0", "0%"),
        (0.02, "[<1]0%;0", "%", "2", "2%"),
        (2, "[<1]0%;0", "%", "2", "2"),
        (-2, r"0.0\%", "%", "-2", "-2.0%"),
        (-2, '0" %"', "%", "-2", "-2 %"),
        (10.1, "0.00", None, "10.1", "10.10"),
        (7, '"S"000', None, "7", "S007"),
        (1499.6, "0", "m", "1499.6", "1499.6"),
        (1.2, "#,##0.000", "m", "1.2", "1.200"),
        (1.4, '0.0" km"', "m", "1400", "1.4 km"),
        (1400, '0.0," km"', "m", "1400", "1400"),
        (1400, "0.00E+00", "m", "1400", "1400"),
        (90, r"General\ \s", "s", "90", "90 s"),
        (12.5, "@", "m", "12.5", "12.5"),
    ],
)
def test_a_number_means_what_its_cell_shows_and_is_never_rounded(
    cell, value, shown, unit, number, text
):
    row = cell(value, shown)
    assert (row.number("x", unit), row.text("x")) == (Fraction(number), text)


@pytest.mark.parametrize(
    ("shown", "unit"), [('0" mph"', "km/h"), ('"1 in "0', "%"), ("0‰", "%"), ("0%_)", "m")]
)
def test_a_format_that_shows_another_unit_is_refused(cell, shown, unit):
    with pytest.raises(InputError, match="cell A2"):
        cell(60, shown).number("x", unit)


STRICT = b"http://purl.oclc.org/ooxml/"
ODDITIES = {
    "strict": rezipped(
        rezipped(
            PLAIN,
            b"http://schemas.openxmlformats.org/spreadsheetml/2006/",
            STRICT + b"spreadsheetml/",
        ),
        b"http://schemas.openxmlformats.org/officeDocument/2006/",
        STRICT + b"officeDocument/",
    ),
    "empty fill": rezipped(PLAIN, b"</fills>", b"<fill/></fills>"),
    "short colour": rezipped(PLAIN, b'<color theme="1"', b'<color rgb="0"'),
    "a conditional format": rezipped(
        PLAIN,
        b"</styleSheet>",
        b'<dxfs><dxf><numFmt numFmtId="9" formatCode="0"/></dxf></dxfs></styleSheet>',
    ),
    "huge dimension": rezipped(PLAIN, b'ref="A1:B2"', b'ref="A1:XFD1048576"'),
    "huge link": rezipped(
        PLAIN, END, END + b'<hyperlinks><hyperlink ref="A1:XFD1048576"/></hyperlinks>'
    ),
    "styled blanks": rezipped(PLAIN, END, b'<row><c r="XFD9" s="1"/></row>' * 5000 + END),
}


@pytest.mark.parametrize("case", ODDITIES)
def test_what_does_not_change_a_cell_does_not_matter(sheet, case):
    assert ODDITIES[case] != PLAIN
    assert sheet(ODDITIES[case]).rows == ROWS


def test_shared_text_and_dates(sheet):
    cells = b'<c t="s"><v>1</v></c><c t="d"><v>2025-02-01T00:00:00</v></c><c t="s"><v>0</v></c>'
    strings = (
        "<si><t>a_x000D_\nb</t></si><si><r><t>Up </t></r><r><t>home</t></r><rPh><t>x</t></rPh></si>"
    )
    content = with_strings(rezipped(PLAIN, END, b"<row>" + cells + b"</row>" + END), strings)
    assert sheet(content).rows[2] == (3, ["Up home", "2025-02-01", "a\nb"])
    dated = workbook(Plan=[[datetime.date(2021, 1, 31)]])
    assert sheet(rezipped(dated, b"<workbookPr/", b'<workbookPr date1904="1"/')).rows == [
        (1, ["2025-02-01"])
    ]


def test_rows_are_whole_wherever_the_reading_pauses(sheet, monkeypatch):
    monkeypatch.setattr(package, "_CHUNK", 7)
    assert sheet(PLAIN).rows == ROWS


def test_merges_notes_and_what_is_hidden(tmp_path):
    book = openpyxl.Workbook()
    page = book.active
    for row in (["a", "b", "c"], ["d"], ["e"]):
        page.append(row)
    page.merge_cells("B2:C3")
    page["C1"].comment = Comment("Wet ballast\nonly", "Sales")
    page.row_dimensions[2].hidden = page.row_dimensions[9].hidden = True
    page.column_dimensions.group("C", "XFD", hidden=True)
    book.create_sheet("Workings").sheet_state = "veryHidden"
    book.save(content := io.BytesIO())
    huge = rezipped(
        content.getvalue(), b"</mergeCells>", b'<mergeCell ref="D4:XFD1048576"/></mergeCells>'
    )
    first, second = read_sheets(saved(tmp_path, huge))
    assert first.merges == (
        Merge(range(2, 4), range(1, 3)),
        Merge(range(4, 1048577), range(3, 16384)),
    )
    assert first.notes == (Note(1, 2, "Wet ballast only"),)
    assert (first.hidden_rows, first.hidden_columns) == ({2}, {2})
    assert (first.hidden, second.hidden) == (False, True)


def test_threaded_comments_and_text_boxes(sheet):
    thread = '<threadedComment ref="B2"><text>{}</text></threadedComment>'
    threads = thread.format("Is it?") + thread.format("Not yet")
    note = '<comment ref="B2"><text><t>[Threaded comment] Is it?</t></text></comment>'
    box = "<from><col>3</col><row>4</row></from><sp><txBody>"
    box += "<p><r><t>Fre</t></r><r><t>ight</t></r></p><p><r><t>extra</t></r></p></txBody></sp>"
    found = sheet(
        with_parts(
            PLAIN,
            {
                "xl/worksheets/_rels/sheet1.xml.rels": links(
                    threadedComment="../t.xml", comments="../c.xml", drawing="../d.xml"
                ),
                "xl/t.xml": f"<ThreadedComments>{threads}</ThreadedComments>",
                "xl/c.xml": f"<comments><commentList>{note}</commentList></comments>",
                "xl/d.xml": f"<wsDr><twoCellAnchor>{box}</twoCellAnchor></wsDr>",
            },
        )
    )
    assert found.notes == (Note(2, 1, "Is it?"), Note(2, 1, "Not yet"))
    assert found.text_boxes == (Note(5, 3, "Freight extra"),)


def understated(content):
    """Its directory gives the sheet's size as 900 bytes."""
    with zipfile.ZipFile(changed := io.BytesIO(content), "a") as archive:
        archive.getinfo("xl/worksheets/sheet1.xml").file_size = 900
        archive.writestr("rewrites the directory", "")
    return changed.getvalue()


SWELLINGS = {
    "one endless row": (END, b"<row>" + b"<c/>" * 100_000 + b"</row>" + END, "in one row"),
    "endless blanks": (END, (b"<row>" + b"<c/>" * 1000 + b"</row>") * 200 + END, "of cells"),
    "deep nesting": (END, b"<a>" * 100_000 + b"</a>" * 100_000 + END, "nests them"),
    "endless trifles": (END, END + b"<a/>" * 100_000, "millions of"),
    "endless merges": (
        END,
        END + b"<mergeCells>" + b'<mergeCell ref="A:B"/>' * 2000 + b"</mergeCells>",
        "merged ranges",
    ),
    "far columns": (END, b'<row><c r="XFD1"><v>1</v></c></row>' * 400 + END, "5,000,000 cells"),
    "one long text everywhere": (
        END,
        b'<row><c t="s"><v>0</v></c></row>' * 2000 + END,
        "characters",
    ),
    "endless sheets": (b"</sheets>", b'<sheet name="a"/>' * 600 + b"</sheets>", "500 sheets"),
    "a long namespace": (END, END + b'<a xmlns="' + b"x" * 400 + b'"/>', "not a readable"),
}


@pytest.mark.parametrize("case", SWELLINGS)
def test_a_small_file_that_swells_is_refused(sheet, case, monkeypatch):
    monkeypatch.setattr(package, "_LARGEST_ELEMENT", 200_000)
    monkeypatch.setattr(package, "_MOST_TAGS", 150_000)
    monkeypatch.setattr(package, "_MOST_PIECES", 20_000)
    monkeypatch.setattr(reader, "MOST_EXTRAS", 1000)
    old, new, message = SWELLINGS[case]
    with pytest.raises(InputError, match=message):
        sheet(with_strings(rezipped(PLAIN, old, new), f"<si><t>{'x' * 30_000}</t></si>"))


def test_a_part_that_understates_its_size_is_not_unpacked(sheet):
    content = understated(rezipped(PLAIN, END, b" " * 20_000_000 + END))
    tracemalloc.start()
    with pytest.raises(InputError, match="not a readable workbook"):
        sheet(content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 5_000_000


def test_struck_text_a_footer_and_words_beside_a_currency_are_read(tmp_path):
    from openpyxl.cell.rich_text import CellRichText, TextBlock
    from openpyxl.cell.text import InlineFont

    book = openpyxl.Workbook()
    sheet = book.active
    partly = CellRichText("at most ", TextBlock(InlineFont(strike=True), "60 W"))
    sheet.append(["kept", "gone", partly, 9000])
    sheet["B1"].font = openpyxl.styles.Font(strike=True)
    sheet["D1"].number_format = '[$€-2] #,##0" per end"'
    sheet.oddFooter.center.text = "Freight is extra. Page &P of &N"
    book.save(path := tmp_path / "marked.xlsx")
    (read,) = read_sheets(path)
    assert [each[1:] for each in read.struck] == [(1, "gone"), (2, "at most 60 W")]
    assert read.header_and_footer == "Freight is extra."
    assert read.rows[0][1][3].shown == "€ 9000 per end"
