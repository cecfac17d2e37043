"""Decodes text, splits it into cells, and finds the table and its header. It knows no program."""
