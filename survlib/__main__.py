"""``python -m survlib`` is the ``survlib`` command."""

from survlib.cli import main

if __name__ == "__main__":
    main()
