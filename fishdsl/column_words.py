"""What the columns of data hold, as words that other languages have too."""

from fishdsl.phrases import phrase

_WORDS = (
    phrase("abundance"),
    phrase("age"),
    phrase("biomass"),
    phrase("catch"),
    phrase("count"),
    phrase("effort"),
    phrase("index"),
    phrase("length"),
    phrase("mature"),
    phrase("maturity"),
    phrase("mean"),
    phrase("numbers"),
    phrase("period"),
    phrase("recruits"),
    phrase("retention"),
    phrase("selectivity"),
    phrase("share"),
    phrase("weight"),
    phrase("year"),
)


def column_word(role: str) -> str:
    """A symbol or a key, such as ssb or catch_weight, stays as a scenario writes it."""
    return next((word for word in _WORDS if word == role), role)
