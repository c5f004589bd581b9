"""This package's own optimisers, which are not in the paper.

`descent` and `sqp` are independent of each other, and `auto` chooses between them. The other
modules are the parts on which both stand.
"""
