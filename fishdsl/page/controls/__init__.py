"""The page's controls, made from the models of the language and the values of a draft."""
