"""The readers of weather files and of other spreadsheets, and times that are spread over several columns."""

import zipfile

import pytest

import tulipa_desktop as td


def epw(rows, per_hour=1):
    """Each row is its date and time, and then its temperature, global radiation and wind speed."""
    lines = [
        "LOCATION,Town,,NLD,own,0,52.3,4.8,1.0,2.0",
        *["COMMENTS 1,"] * 6,
        f"DATA PERIODS,1,{per_hour},Data,Sunday",
    ]
    for when, temperature, radiation, wind in rows:
        fields = dict.fromkeys(range(5, 35), 0) | {5: "?", 6: temperature, 8: 80, 13: radiation, 21: wind}
        lines.append(",".join(map(str, [when, *fields.values()])))
    return "\r\n".join(lines) + "\r\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="series.csv"):
        (tmp_path / name).write_text(text, newline="")
        return td.read_series(tmp_path / name)

    return read


def clock(frame):
    return frame.index.strftime("%d %b %H:%M").tolist()


def test_an_epw_file_starts_its_first_hour_at_midnight_and_has_its_gaps_filled(read):
    rows = [(f"2030,1,1,{hour},60", 99.9 if hour == 2 else hour, 10 * hour, 5) for hour in range(1, 25)]
    frame = read(epw(rows), "a.epw")
    assert clock(frame) == [f"01 Jan {hour:02}:00" for hour in range(24)]
    assert frame.index[0].utcoffset().total_seconds() == 3600
    wanted = {"Air temperature": [1, 2, 3], "Global horizontal radiation": [10, 20, 30], "Wind speed": [5, 5, 5]}
    assert frame[list(wanted)][:3].to_dict("list") == wanted
    assert frame.attrs["units"]["Global horizontal radiation"] == "W/m²"


def test_an_epw_file_of_half_hours_stamps_their_ends(read):
    rows = [(f"2030,1,1,{hour},{minute}", hour, 0, 1) for hour in range(1, 25) for minute in (30, 60)]
    starts = [f"01 Jan {hour:02}:{minute}" for hour in range(24) for minute in ("00", "30")]
    assert clock(read(epw(rows, per_hour=2), "a.epw")) == starts


def test_a_typical_year_is_put_in_one_year(read):
    rows = [(f"2005,1,31,{hour},60", 1, 0, 1) for hour in range(1, 25)]
    frame = read(epw(rows + [(f"1998,2,1,{hour},60", 2, 0, 1) for hour in range(1, 25)]), "a.epw")
    assert (set(frame.index.year), frame["Air temperature"].tolist()) == ({2005}, [1] * 24 + [2] * 24)


@pytest.mark.parametrize(("kept", "words"), [(60, "cut short"), (-50, "line 9 has too few fields")])
def test_an_epw_file_that_is_cut_short_is_refused(read, kept, words):
    with pytest.raises(td.StudyError, match=words):
        read(epw([("2030,1,1,1,60", 2, 0, 5)])[:kept], "a.epw")


def test_an_open_document_sheet_is_read(tmp_path):
    def row(*cells):
        text, number = '"string"><text:p>{}</text:p>', '"float" office:value="{}">'
        written = ((text if isinstance(cell, str) else number).format(cell) for cell in cells)
        return "".join(f"<table:table-cell office:value-type={each}</table:table-cell>" for each in written)

    rows = (row("Time", "Load (MW)"), row("2030-01-01 00:00", 3), row("2030-01-01 01:00", 4.5))
    table = "".join(f"<table:table-row>{each}</table:table-row>" for each in rows)
    with zipfile.ZipFile(path := tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<office:spreadsheet><table:table table:name="Load">{table}</table:table></office:spreadsheet>'
        archive.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    frame = td.read_series(path)
    assert (frame.to_dict("list"), clock(frame)) == ({"Load": [3, 4.5]}, ["01 Jan 00:00", "01 Jan 01:00"])


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Date,Hour", "2030-01-01,0.25", "2030-01-01,0.5"),
        ("Date,Hour,Minute", "2030-01-01,6,0", "2030-01-01,12,0"),
        ("Date,Time", "2030-01-01,0600", "2030-01-01,1200"),
    ],
    ids=["share of a day", "hour and minute", "four digits"],
)
def test_the_time_of_day_is_read_from_numbers(read, headings, first, second):
    frame = read(f"{headings},Load\n{first},3\n{second},4\n")
    assert (frame.to_dict("list"), clock(frame)) == ({"Load": [3, 4]}, ["01 Jan 06:00", "01 Jan 12:00"])


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("<html><table></table></html>", "a.csv", "a web page"),
        ("{}", "a.json", "no table of time series"),
        ("Time,Load\n2030-02-28,1\n2030-02-30,2\n", "a.csv", "not a real date"),
    ],
)
def test_what_is_no_series_is_refused(read, text, name, words):
    with pytest.raises(td.StudyError, match=words):
        read(text, name)


@pytest.mark.parametrize("hours", [range(1, 2), range(1, 7), range(10, 13), range(1, 24), range(22, 25)])
@pytest.mark.parametrize("ends", [[60], [30, 60]])
def test_an_epw_file_of_less_than_a_day_counts_its_hours_from_1(read, hours, ends):
    rows = [(f"2030,1,1,{hour},{minute}", hour, 0, 1) for hour in hours for minute in ends]
    starts = [f"01 Jan {hour - 1:02}:{minute - ends[0]:02}" for hour in hours for minute in ends]
    assert clock(read(epw(rows, per_hour=len(ends)), "a.epw")) == starts
