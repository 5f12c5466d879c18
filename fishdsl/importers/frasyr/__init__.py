"""The tables that frasyr reads, as a scenario that runs to an ABC."""
