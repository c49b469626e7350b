"""kgs.Solver, a thin layer over libkgs."""
