"""The cash flow as a sheet whose sums, net present value and rate of return are Excel's own formulas."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.files.workbook.xlsx import Book
from tulipa_desktop.results.business_case import BUSINESS_CASE, CASH_FLOW, KINDS_OF_FLOW, REAL_MONEY
from tulipa_desktop.results.result import Result

_FIGURES = 8  # the column of their names; I


def write_cash_flow(book: Book, result: Result, headings: list[str]) -> None:
    """Each formula has its value too, for a reader that does not calculate."""
    sheet, flows, value = book.sheet(CASH_FLOW), result.tables[CASH_FLOW], result.tables[BUSINESS_CASE]["value"]
    money, net = book.styles["no decimals"], f"F2:F{len(flows) + 1}"
    rate = value["internal_rate_of_return"]
    figures = [
        ("Discount rate", None, value["discount_rate"], "percent"),
        (
            f"Net present value ({result.money})",
            f"=F2+NPV(J2,F3:F{len(flows) + 1})",
            value["net_present_value"],
            "no decimals",
        ),
        *[("Internal rate of return", f"=IRR({net},{rate:.3f})", rate, "percent")] * bool(np.isfinite(rate)),
        (REAL_MONEY, None, None, "percent"),
    ]
    for first, last, width in ((0, 0, 8), (1, 6, 17), (7, 7, 3), (8, 8, 30), (9, 9, 17)):
        sheet.set_column(first, last, width)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 1)
    book.write_row(sheet, 0, [*headings, None, "figure", "value"], "column heading")
    for at in range(max(len(flows), len(figures))):
        row = at + 1
        if at < len(flows):
            book.write(sheet, row, 0, float(flows.index[at]))
            for position, name in enumerate(KINDS_OF_FLOW, start=1):
                book.write(sheet, row, position, float(flows[name].iloc[at]), "no decimals")
            sheet.write_formula(row, 5, f"=SUM(B{row + 1}:E{row + 1})", money, float(flows["net"].iloc[at]))
            sheet.write_formula(row, 6, f"=SUM(F$2:F{row + 1})", money, float(flows["cumulative"].iloc[at]))
        for name, formula, amount, style in figures[at : at + 1]:
            book.write(sheet, row, _FIGURES, name)
            if formula:
                sheet.write_formula(row, _FIGURES + 1, formula, book.styles[style], float(amount or 0))
            else:
                book.write(sheet, row, _FIGURES + 1, amount and float(amount), style)
