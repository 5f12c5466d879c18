"""Lets `python -m fishdsl` run the command."""

from fishdsl.cli import main

if __name__ == "__main__":
    main()
