"""Types of command-line values. argparse reports a ValueError under the name of the function."""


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
