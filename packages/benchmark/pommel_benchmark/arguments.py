"""Command lines. For a type of value, argparse reports a ValueError under the name of the function."""
import argparse
from contextlib import contextmanager
from typing import Iterator


def words(text: str) -> list[str]:
    return text.split(",")


def positive(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    positive(text)
    return int(text)


def counts(text: str) -> list[int]:
    return sorted({count(word) for word in words(text)})


def seed(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


@contextmanager
def exiting_on_failure(parser: argparse.ArgumentParser, needs: str) -> Iterator[None]:
    """For a generator of systems. `needs` names its packages, in case one is missing."""
    try:
        yield
    except ModuleNotFoundError as error:
        parser.exit(2, f"Error: {error}. {needs}.\n")
    except (OSError, ArithmeticError) as error:
        parser.exit(2, f"Error: {error}\n")
