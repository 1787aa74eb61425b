"""An interior point method for models whose time is a narrow band, with a border of linking variables and rows."""
