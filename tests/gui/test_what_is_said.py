from tests.gui.analyst import words_in


def test_planning_by_month_names_the_discount_rate_as_it_is(analyst):
    analyst.command("new_operation")
    analyst.fill(analyst.go_to("settings").form.fields["annual_discount_rate"], "7.5%")
    with analyst.answering("Set"):
        analyst.command("monthly_time")
    assert "7.5%" in analyst.notice


def test_a_number_that_is_too_small_is_explained(starter):
    def work(dialog):
        dialog.field.setText("0")
        assert not dialog.go.isEnabled() and "Enter 1 or more." in words_in(dialog)
        return "Cancel"

    with starter.answering(work):
        starter.command("quick_check")


def test_the_unit_under_a_table_follows_the_currency(analyst):
    analyst.command("new_operation")
    analyst.workspace.open_page("elastic_price_per_mwh")
    with analyst.answering("Keep the numbers"):
        analyst.fill(analyst.go_to("settings").form.fields["currency"], "BRL")
    assert "Unit: BRL/MWh" in words_in(analyst.workspace.open_page("elastic_price_per_mwh"))


def test_an_edit_ends_the_news_of_a_cancelled_solve(starter):
    runner = starter.workspace.runner
    runner.solve()
    runner.cancel()
    assert "cancelled" in starter.workspace.status.text
    starter.go_to("assets")
    starter.enter(0, "initial_capacity", "21")
    assert "cancelled" not in starter.workspace.status.text


def test_the_dialog_of_plan_by_month_is_titled_so(analyst):
    analyst.command("new_operation")
    titles = []
    with analyst.answering(lambda dialog: titles.append(dialog.windowTitle()) or "Cancel"):
        analyst.command("monthly_time")
    assert titles == ["Plan by month"]
