"""Tables of data, and the estimates that are made from them."""
