"""The study and its runs go on changing while results are in view."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog

from tests.gui.analyst import button_in
from tests.gui.charts.test_results import opened
from tests.studies import STARTER, YEAR, consumer, flow, producer, study
from tulipa_desktop.gui.report.dialog import ReportDialog
from tulipa_desktop.gui.report.writing import subject_of
from tulipa_desktop.gui.shell.navigation import RESULTS
from tulipa_desktop.report.sections import Layout


def solved(analyst, tmp_path):
    sun = producer("sun", initial_capacity=0, investable=True, overnight_cost=10, technical_lifetime=20)
    case = study(
        [sun, producer("gas"), consumer("town", 5)],
        [flow("sun", "town", 0), flow("gas", "town", 7)],
        rep_periods_mapping=YEAR,
    )
    return opened(analyst, tmp_path, case.with_settings(discount_rate=0.05)).solve()


def test_the_business_case_follows_the_project_years(analyst, tmp_path):
    result = solved(analyst, tmp_path)

    def last_year_worked_out():
        analyst.click(analyst.open_tab("Business case").go)
        analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
        return result.tables["cash_flow"].index[-1]

    assert last_year_worked_out() == 25
    analyst.fill(analyst.go_to("settings").form.fields["project_years"], "10")
    assert "Work it out" in analyst.go_to(RESULTS).banner.message
    with analyst.answering("OK") as read:
        analyst.command("report", tmp_path / "report.pdf")
    assert "over 25 years" in read[-1]
    assert last_year_worked_out() == 10
    assert "Work it out" not in analyst.page.banner.message


def test_a_chart_is_saved_although_a_run_ends_while_its_name_is_asked(analyst, tmp_path, monkeypatch):
    solved(analyst, tmp_path)
    chart = analyst.open_tab("Dispatch")
    analyst.stop_answering()

    def ask(parent, *_):
        dialog = QDialog(analyst.window, modal=True)
        dialog.show()
        analyst.workspace.runner.solve()
        analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        dialog.close()
        return str(tmp_path / "chart.png"), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", ask)
    chart.save_picture()
    assert (tmp_path / "chart.png").stat().st_size > 1000


def test_the_report_is_of_the_sort_that_was_clicked_last(analyst, tmp_path):
    solved(analyst, tmp_path)
    dialog = ReportDialog(analyst.window, subject_of(analyst.document, {}), Layout([]))
    dialog.show()
    word = button_in(dialog, "Write a Word file")
    analyst.drag(word, (5, 5), (-50, -50))
    analyst.click(button_in(dialog, "Write a PDF"))
    assert dialog.suffix == ".pdf"


def test_what_is_copied_from_results_that_are_out_of_date_says_so(analyst, tmp_path):
    analyst.open(STARTER).solve()
    analyst.go_to("flows")
    analyst.enter(0, "variable_cost", "7")
    analyst.go_to(RESULTS)
    chart, said = analyst.open_tab("Costs"), "These results are out of date"
    chart.copy_numbers()
    assert said in QApplication.clipboard().text()
    chart.picture().save(tmp_path / "costs.svg")
    assert said in (tmp_path / "costs.svg").read_text(encoding="utf-8")
    table = analyst.open_tab("Statistics").view
    table.selectAll()
    table.copy(with_headings=True)
    assert QApplication.clipboard().text().splitlines()[-1] == said
