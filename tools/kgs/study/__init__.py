"""The studies of kgs-study. Each runs the real program in scratch folders."""
