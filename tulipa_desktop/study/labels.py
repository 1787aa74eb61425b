"""The columns that say what an element is and where, for every kind of study: technology, region and coordinates."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.study.schema import CellType, Column

TECHNOLOGIES, TECHNOLOGY, REGION = "technologies", "technology", "region"
_text = partial(Column, type=CellType.TEXT)
_degrees = partial(Column, type=CellType.NUMBER, unit="°", group="Place", advanced=True, is_remark=True)
TECHNOLOGY_COLUMN = _text(
    TECHNOLOGY,
    "Technology",
    help="What it is, such as Solar. It gives it an icon and a colour, and groups the results.",
    empty_means="none",
    refers_to=TECHNOLOGIES,
    kind_checks_reference=True,
    takes_new_names=True,
)
REGION_COLUMN = _text(
    REGION,
    "Region",
    help="Where it is, such as a country or a site. It groups the results and the network.",
    empty_means="none",
    group="Place",
    advanced=True,
)
COORDINATES = (
    _degrees("latitude", "Latitude", help="For the map. North is positive.", minimum=-90, maximum=90),
    _degrees("longitude", "Longitude", help="For the map. East is positive.", minimum=-180, maximum=180),
)
TECHNOLOGY_NAME = _text("name", "Name", help="What the technology is called.", required=True)
LOOKS = (
    _text("icon", "Icon", help="Its symbol in the network.", empty_means="by its name", is_remark=True),
    _text(
        "colour",
        "Colour",
        help="Its colour in the network and in every chart, such as #f2b705 or orange.",
        empty_means="by its name",
        is_remark=True,
    ),
)
