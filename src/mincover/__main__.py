"""`python -m mincover` is the `mincover` command."""

from mincover.cli import main

if __name__ == "__main__":
    main()
