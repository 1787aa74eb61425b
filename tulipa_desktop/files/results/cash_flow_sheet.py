"""The cash flow as a sheet whose sums, net present value and rate of return are Excel's own formulas."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from tulipa_desktop.files.workbook.xlsx import Book
from tulipa_desktop.results.business_case import BUSINESS_CASE, CASH_FLOW, KINDS_OF_FLOW, REAL_MONEY
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.measure import Measure


def write_cash_flow(book: Book, result: Result, headings: Sequence[str]) -> None:
    """Each formula has its value too, for a reader that does not calculate."""
    sheet, flows, value = book.sheet(CASH_FLOW), result.tables[CASH_FLOW], result.tables[BUSINESS_CASE]["value"]
    kinds, beside, last, rate = len(KINDS_OF_FLOW), len(headings) + 1, len(flows) + 1, value["internal_rate_of_return"]
    last_kind, net, figure = map(xl_col_to_name, (kinds, kinds + 1, beside + 1))
    worth = f"={net}2+NPV({figure}2,{net}3:{net}{last})"
    figures = [
        ("Discount rate", None, value["discount_rate"], "percent"),
        (Measure("Net present value", result.money), worth, value["net_present_value"], "no decimals"),
    ]
    if np.isfinite(rate):
        figures.append(("Internal rate of return", f"=IRR({net}2:{net}{last},{rate:.3f})", rate, "percent"))
    figures.append((REAL_MONEY, None, None, "percent"))
    for at, width in enumerate((8, *[17] * (beside - 2), 3, 30, 17)):
        sheet.set_column(at, at, width)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 1)
    book.write_row(sheet, 0, [*headings, None, "figure", "value"], "column heading")
    for row in range(1, max(len(flows), len(figures)) + 1):
        for year, amounts in flows.iloc[row - 1 : row].iterrows():
            book.write(sheet, row, 0, float(year))
            for position, name in enumerate(KINDS_OF_FLOW, start=1):
                book.write(sheet, row, position, float(amounts[name]), "no decimals")
            sums = {"net": f"=SUM(B{row + 1}:{last_kind}{row + 1})", "cumulative": f"=SUM({net}$2:{net}{row + 1})"}
            for position, (name, formula) in enumerate(sums.items(), start=kinds + 1):
                sheet.write_formula(row, position, formula, book.styles["no decimals"], float(amounts[name]))
        for name, own_formula, amount, style in figures[row - 1 : row]:
            book.write(sheet, row, beside, name)
            if own_formula:
                sheet.write_formula(row, beside + 1, own_formula, book.styles[style], float(amount))
            else:
                book.write(sheet, row, beside + 1, amount and float(amount), style)
