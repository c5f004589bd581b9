"""The paper's design: which runs it made, and the values that it published."""
