"""Draws patterns and words from a corpus, each place in the text being as likely as any other."""

import random
import re
from itertools import accumulate

SEED = 1
WORD = re.compile(r"[A-Za-z0-9_]+|[ァ-ー]+|[一-龠]+")


class Sampler:
    def __init__(self, rows: list[str]) -> None:
        self.rows = rows
        self.weights = list(accumulate(map(len, rows)))
        self.random = random.Random(SEED)

    def row(self) -> str:
        return self.random.choices(self.rows, cum_weights=self.weights)[0]

    def substring(self, length: int) -> str:
        while len(row := self.row()) < length:
            pass
        start = self.random.randrange(len(row) - length + 1)
        return row[start:start + length]

    def word(self, shape: re.Pattern[str] = WORD) -> str:
        while not (words := shape.findall(self.row())):
            pass
        return str(self.random.choice(words))


def like_pattern(substring: str) -> str:
    return "%" + re.sub(r"([\\%_])", r"\\\1", substring) + "%"
