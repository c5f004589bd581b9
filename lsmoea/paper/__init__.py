"""Xiong and Shi (2023): the layout of their study, their numbers, and the comparison."""
