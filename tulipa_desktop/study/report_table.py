"""The table that remembers how the analyst has put the report together."""

from functools import partial

from tulipa_desktop.study.schema import CellType, Column, Table, counting

_remark = partial(Column, type=CellType.TEXT, is_remark=True)
REPORT = Table(
    "report",
    "Report",
    "report section",
    "The sections of the report, in their order. Without rows, it has the usual ones. It does not affect the model.",
    (
        _remark("position", "Position", type=CellType.INTEGER, help="Its place in the report.", required=True),
        _remark("section", "Section", help="What it is, such as summary, text, chart or logo.", required=True),
        _remark("title", "Title", help="The heading of a text, or the name of a chart."),
        _remark("content", "Content", help="The text, what a chart's drop-downs are set to, or a piece of the logo."),
    ),
    key=("position",),
    next_keys=counting("report", "position"),
    advanced=True,
    is_backstage=True,
)
