"""Models of what a person may write. The schema and the key reference come from them."""
