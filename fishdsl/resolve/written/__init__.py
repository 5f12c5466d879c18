"""The file as it was written, and the forms in which it can be written out again."""
