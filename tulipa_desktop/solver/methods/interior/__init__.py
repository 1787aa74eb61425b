"""An interior point method for models whose time is a narrow band, with a border of sizes and caps."""
