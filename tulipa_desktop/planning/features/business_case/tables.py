"""The settings of the business case. They change no solution, only how it is judged."""

from tulipa_desktop.planning.tables.columns import count_setting, switch

BUSINESS_CASE, PROJECT_YEARS = "use_business_case", "project_years"
BUSINESS_CASE_SETTINGS = (
    switch(
        BUSINESS_CASE,
        "Business case",
        help="Also solve the study with nothing built, and work out the net present value, the rate of return and the "
        "payback.",
        group="Money",
        is_remark=True,
    ),
    count_setting(
        PROJECT_YEARS,
        "Project years",
        help="How long the business case runs. With milestone years, it follows those instead.",
        unit="years",
        default=25.0,
        maximum=200,
        feature=BUSINESS_CASE,
        group="Money",
        is_remark=True,
    ),
)
