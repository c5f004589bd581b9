"""The runs and curves that Figures 7-9 show, which the claims about them use too."""

from lsmoea.study.curves import igd_quartiles, median_run

__all__ = ["igd_quartiles", "median_run"]
