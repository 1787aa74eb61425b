from tulipa_desktop.study.countries import place_of_country


def test_se_is_sweden_among_countries_and_no_place_among_points_of_the_compass():
    assert place_of_country("SE", ["NO", "SE", "DK"])[0] > 55
    assert [place_of_country(each, ["SE", "S", "NE", "N"]) for each in ("SE", "NE")] == [None, None]
