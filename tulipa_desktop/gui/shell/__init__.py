"""The main window, its menus and navigation, and the start of the application."""
