import datetime
from decimal import Decimal

import pytest

from trackproof.inputs import values
from trackproof.inputs.values import Ambiguous, BadValue


@pytest.mark.parametrize(
    ("text", "number"),
    {
        **{"0.2": "0.2", "0,2": "0.2", ",5": "0.5", "5.": "5", "+7": "7", "−10": "-10"},
        **{"1.234": "1.234", "0,125": "0.125", "1234,567": "1234.567", "1,5E3": "1500"},
        **{
            "1,234.5": "1234.5",
            "1.234,5": "1234.5",
            "1,234,567": "1234567",
            "1.234.567": "1234567",
        },
        **{"1 234": "1234", "1\u202f234,5": "1234.5", "1'234.50": "1234.5", " 12 ": "12"},
    }.items(),
)
def test_numbers(text, number):
    assert values.parse_number(text) == Decimal(number)


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "0x10", "1,2,3", "12 34", "1.2.3", "1:30", "5 V", "9" * 500]
)
def test_what_is_not_a_number(text):
    with pytest.raises(BadValue, match="is not a number"):
        values.parse_number(text)


def test_a_lone_comma_before_three_figures_needs_the_writers_mark():
    with pytest.raises(Ambiguous, match=r"1234 or 1\.234"):
        values.parse_number("1,234")
    assert values.parse_number("1,234", ".") == 1234
    assert values.parse_number("1,234", ",") == Decimal("1.234")


@pytest.mark.parametrize(
    "text", ["12400", "$12,400.00", "$12,400", "A$ 12 400", "AUD 12,400", "12.400,00 aud"]
)
def test_money(text):
    assert values.parse_money(text) == 12400


@pytest.mark.parametrize("text", ["US$12,400", "€12400", "12,400", "$12.400", "12k", "POA", "(5)"])
def test_doubtful_money_is_refused(text):
    with pytest.raises(BadValue):
        values.parse_money(text)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *(("0,2", "Ω", 0.2), ("200 mΩ", "Ω", 0.2), ("200mohm", "Ω", 0.2), ("2 \u2126", "Ω", 2)),
        *(("2 GΩ", "MΩ", 2000), ("500 kohm", "MΩ", 0.5), ("12", "MΩ", 12), ("1.2 km", "m", 1200)),
        *(("5 m", "m", 5), ("50 µs", "s", 5e-5), ("120 Vac", "V", 120), ("−10 C", "°C", -10)),
        *(("90 %RH", "%", 90), ("1.5 ohm.km", "Ω·km", 1.5), ("60 kph", "km/h", 60)),
    ],
)
def test_quantities(text, unit, value):
    assert values.parse_quantity(text, unit) == value


@pytest.mark.parametrize(("text", "unit"), [("5 A", "V"), ("5 m", "V"), ("5 V", ""), ("V", "V")])
def test_another_unit_is_refused(text, unit):
    with pytest.raises(BadValue):
        values.parse_quantity(text, unit)


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-25", "2025/3/25", "20250325", "25/03/2025", "3/25/2025", "25.03.2025"),
        *("25 Mar 2025", "25-MAR-2025", "Tuesday, March 25th, 2025", "2025-03-25T00:00:00Z"),
    ],
)
def test_dates(text):
    assert values.parse_date(text) == datetime.date(2025, 3, 25)


@pytest.mark.parametrize("text", ["01/02/2024", "1.2.2024", "01-02-2024"])
def test_day_and_month_are_never_guessed(text):
    with pytest.raises(Ambiguous, match="2 January 2024 or 1 February 2024"):
        values.parse_date(text)


@pytest.mark.parametrize("text", ["25/03/25", "2025-02-30", "2025-25-03", "45741", "soon"])
def test_what_is_not_a_date(text):
    with pytest.raises(BadValue, match="is not a date"):
        values.parse_date(text)
