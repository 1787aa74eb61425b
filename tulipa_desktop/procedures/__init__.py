"""Jobs of several solves. Each asks for solves and combines their results, and knows nothing of who runs them."""
