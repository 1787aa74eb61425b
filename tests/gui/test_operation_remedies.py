import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.operation.checks.test_open_questions import QUESTIONS


def test_each_question_of_an_operation_study_is_answered_by_one_click(analyst, tmp_path):
    for subject, (study, column, answers) in QUESTIONS.items():
        td.save(study, path := tmp_path / f"{subject}.tulipa")
        analyst.open(path)
        assert [each.column for each in analyst.problems() if each.severity == "error"] == [column]
        analyst.click(button_in(analyst.workspace.problems, next(iter(answers))))
        analyst.wait_for(lambda: all(each.severity != "error" for each in analyst.problems()))
        analyst.press("Ctrl+S")
