"""What the lines, the columns and the blocks of a table mean."""
