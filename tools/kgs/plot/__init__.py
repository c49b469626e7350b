"""The pictures of kgs-plot, one kind to a module."""
