"""`python -m pipeline`, the same as `linkwright`."""

from pipeline.cli import console

if __name__ == "__main__":
    console()
