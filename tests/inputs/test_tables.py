import datetime
import io
import zipfile
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest

from tests.inputs.saving import SAVINGS, saved
from trackproof.errors import InputError
from trackproof.inputs.tables import grid
from trackproof.inputs.tables.table import read_table, sheet_names

COLUMNS = {"id": ["signal"], "length_m": [], "yard": [], "price": [], "absent": []}
CLEAN = 'id,length_m,yard,price\nGare d\'été,200.1,yes,"$12,400.00"\n007,1500,,\n'
RIGHT = [("Gare d'été", Fraction(2001, 10), True, Decimal(12400)), ("007", 1500, None, None)]


def contents(table):
    return [
        (row.text("id"), row.number("length_m", "m"), row.flag("yard"), row.money("price"))
        for row in table
    ]


def workbook(formats=None, **named_sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in named_sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for address, shown in (formats or {}).items():
            sheet[address].number_format = shown
    book.save(content := io.BytesIO())
    return content.getvalue()


def rezipped(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        with zipfile.ZipFile(changed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(old, new))
        return changed.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, sheet=None):
        return read_table(saved(tmp_path, content), COLUMNS, ["id", "length_m"], sheet)

    return read


@pytest.mark.parametrize("saving", SAVINGS)
def test_however_it_is_saved(read, saving):
    assert contents(read(SAVINGS[saving](CLEAN))) == RIGHT


LAYOUTS = {
    "semicolons": "Plan, issue 2;;;\n;;;\nID;Length (m);Yard;Price\n"
    "Gare d'été;200,1;Y;12.400,00\n;;;\n007;1 500;;\n",
    "tabs, reordered": "Price\tNote\tSIGNAL\tyard\tlength m\n"
    "12400\ta, b, c\tGare d'été\tTRUE\t200.10\n\t\t007\t-\t1.5 km\n",
    "declared": "sep=|\nid|length_m|yard|price\nGare d'été|200.1|1|12400\n007|1500\n",
    "padded": 'id , length_m , yard , price\n"Gare d\'été" , 200.1 , yes , 12400\n007 , 1500 , ,\n',
    "trailing commas": "id,length_m,yard,price\nGare d'été,200.1,yes,12400,\n007,1500,,,\n",
    "a row of units": CLEAN.replace("price\n", "price\n,(m),,\n"),
    "repeated headings": CLEAN.replace("007", "id,length_m,yard,price\n007"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_however_it_is_laid_out(read, layout):
    assert contents(read(LAYOUTS[layout])) == RIGHT


def test_a_workbook_is_found_among_its_sheets_and_read_as_shown(tmp_path, read):
    rows = [["Plan"], [], [None, "ID", "Length (m)", "Yard", "Price", "Due", "Share"]]
    rows += [[None, "Gare d'été", 200.1, True, 12400, datetime.date(2025, 2, 1), 0.07]]
    rows += [[None, 7, 1500.0000000000002]]
    content = workbook({"B5": "000", "G4": "0%"}, Notes=[["Read me"]], Signals=rows)
    table = read(content)
    assert contents(table) == RIGHT
    assert (table.titles, table.unknown) == ([["Plan"]], ("Due", "Share"))
    assert table.rows[0].date("due") == datetime.date(2025, 2, 1)
    assert table.rows[0].number("share", "%") == 7
    assert table.rows[1].address("length_m") == "sheet 'Signals', cell C5"
    assert sheet_names(table.path) == ["Notes", "Signals"]
    assert read(content, "SIGNALS").sheet == "Signals"


def test_with_no_columns_named(tmp_path):
    table = read_table(saved(tmp_path, LAYOUTS["semicolons"]))
    assert table.columns == ("id", "length_m", "yard", "price")
    assert table.has("Length (m)") and not table.has("absent")
    assert table.rows[0].number("absent") is None
    assert table.select({"name": ["id"]}).rows[1].choice("name", ["006", "007"]) == "007"


@pytest.mark.parametrize(
    ("cells", "first"),
    [(["1,234", "2,5"], "1.234"), (["1.234", "2.5"], "1.234"), (["1,234", "2,000.5"], "1234")],
)
def test_the_rest_of_a_column_may_prove_its_decimal_mark(read, cells, first):
    table = read("id;length_m\n" + "".join(f"a;{cell}\n" for cell in cells))
    assert table.rows[0].number("length_m") == Fraction(first)


FORMULA = workbook(Plan=[["id", "length_m"], ["a", "=100+1"]])


def test_a_formula_gives_its_saved_result(read):
    content = rezipped(FORMULA, b"<f>100+1</f>", b"<f>100+1</f><v>101</v>")
    assert read(content).rows[0].number("length_m") == 101
    nought = rezipped(rezipped(FORMULA, b"</f>", b"</f><v>0</v>"), b'fullCalcOnLoad="1"', b"")
    assert read(nought).rows[0].number("length_m") == 0
    blank = rezipped(FORMULA, b'<c r="B2"', b'<c r="B2" t="str"')
    assert read(blank).rows[0].number("length_m") is None


HEAD = [["id", "length_m", "price"]]
REFUSALS = {
    "empty": ("\n,,\n", "is empty"),
    "misspelt column": ("id,lenght_m\na,1", "If 'lenght_m' is 'length_m', rename it"),
    "column twice": ("id,length_m,Length (m)\na,1,2", "columns B and C are both 'length_m'"),
    "alias twice": ("id,length_m,signal\na,1,b", "columns A and C are both 'id'"),
    "a row of other units": ("id,length_m\n,km\na,2", "cell B2: this is a row of units, and 'km'"),
    "not a number": ("id,length_m\n\na,long", "cell B3 (length_m): 'long' is not a number"),
    "thousands or not": ('id,length_m\na,"1,234"\nb,2.5', "could be 1234 or 1.234"),
    "point among semicolons": ("id;length_m\na;1.234", "could be 1234 or 1.234"),
    "point in a workbook's text": (workbook(Plan=[*HEAD, ["a", "1.234"]]), "could be 1234 or"),
    "unquoted comma": ("id,length_m,note\na,1,5,\nb,2,", "row 2: has 4 cells under 3 headings"),
    "open quote": ('id,length_m\n"a,1\nb,2\n', "row 2: a quotation mark opens"),
    "unsaved formula": (FORMULA, "cell B2 (length_m): holds a formula whose result was never"),
    "formula saved as 0": (rezipped(FORMULA, b"</f>", b"</f><v>0</v>"), "never saved"),
    "error cell": (workbook(Plan=[*HEAD, ["a", "#REF!"]]), "shows the error #REF!"),
    "date for a number": (
        workbook(Plan=[*HEAD, ["a", datetime.date(2025, 5, 1)]]),
        "cell B2 (length_m): '2025-05-01'",
    ),
    "euros": (workbook({"C2": "[$€-407]0.00"}, Plan=[*HEAD, ["a", 1, 9]]), "amount in AUD"),
    "two such sheets": (workbook(Up=HEAD, Down=HEAD), "'Up' and 'Down' both look like"),
    "a second sheet with fewer columns": (
        workbook(Up=[[*HEAD[0], "yard"]], Down=[*HEAD, ["a", 1]]),
        "'Up' and 'Down' both look like",
    ),
    "sorted with its headings": ("a,1,no\nid,length_m,yard\nz,2,no", "row 1: looks like part of"),
    "one table under another": (
        "length_m,id,price\n1,a\n\nid,length_m,yard,price\nb,2",
        "row 1: looks like part of the table, but is above the headings in row 4",
    ),
    "cut short": (FORMULA[:-300], "not a readable workbook"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(99), "old or password-protected"),
    "packed tight": (rezipped(FORMULA, b"<sheetData>", b"<sheetData>" + b" " * 10**7), "unpack"),
    "entities": (
        rezipped(FORMULA, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
        "not a readable workbook",
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_mistake_is_named_with_its_cell(read, case):
    content, message = REFUSALS[case]
    with pytest.raises(InputError) as caught:
        contents(read(content))
    assert message in str(caught.value)
    assert caught.value.file and caught.value.cure


def test_too_many_rows(read, monkeypatch):
    monkeypatch.setattr(grid, "MOST_ROWS", 10)
    with pytest.raises(InputError, match="more than 10 rows"):
        read("id,length_m\n" + "a,1\n" * 20)
