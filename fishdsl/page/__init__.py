"""The page of `fishdsl open`: a small local server, and the files that the browser runs."""
