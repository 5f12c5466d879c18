"""Another program's files in, a scenario's text out. `kinds` lists the programs."""
