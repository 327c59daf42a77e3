import io

import openpyxl
import pytest

from netpump.files.xlsx_writer import WorkbookWriter


def first_cell(write):
    book = WorkbookWriter()
    write(book.add_sheet("sheet"))
    return openpyxl.load_workbook(io.BytesIO(book.finish()))["sheet"]["A1"]


@pytest.mark.parametrize("value", [0.1 + 0.2, 1 / 3, 3.0, -1.2345678901234567e-9, 1e22])
def test_a_number_keeps_every_digit(value):
    assert first_cell(lambda sheet: sheet.number(0, 0, value, {})).value == value


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "01", "<r>bold</r>", "_x0041_x0042_", "mailto:a"])
def test_text_stays_text(text):
    cell = first_cell(lambda sheet: sheet.text(0, 0, text, {}))
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
