"""How often a word misses another that the server's own stemmer gives the same stem."""

import random
from collections import Counter, defaultdict

import bm25
import corpora
from harness import Server
from results import print_table
from sampling import SEED

MODELS = {
    "danish": "da_DK", "dutch": "nl_NL", "english": "en_US", "french": "fr_FR", "german": "de_DE",
    "greek": "el_GR", "irish": "ga_IE", "italian": "it_IT", "portuguese": "pt_PT",
    "romanian": "ro_RO", "russian": "ru_RU", "spanish": "es_ES", "swedish": "sv_SE",
    "turkish": "tr_TR",
}
PAIRS = 5000
MIN_LETTERS = 5


def word_counts(language: str) -> Counter[str]:
    path = corpora.package("onboard-data") / f"usr/share/onboard/models/{MODELS[language]}.lm"
    counts: Counter[str] = Counter()
    for line in path.read_text("utf-8").splitlines():
        count, _, word = line.partition(" ")
        if count.isdigit() and word.isalpha() and word.islower() and len(word) >= MIN_LETTERS:
            counts[word] += int(count)
    return counts


def pairs(server: Server, language: str) -> list[tuple[str, str]]:
    """Each word is drawn by how often it is used."""
    counts = word_counts(language)
    stem_of = bm25.stems(server, language, set(counts))
    forms = defaultdict(list)
    for word in counts:
        forms[stem_of[word]].append(word)
    chooser = random.Random(SEED)

    def draw(words: list[str], number: int) -> list[str]:
        return chooser.choices(words, [counts[word] for word in words], k=number)

    inflected = [word for word in counts if stem_of[word] and len(forms[stem_of[word]]) > 1]
    return [
        (word, draw([other for other in forms[stem_of[word]] if other != word], 1)[0])
        for word in draw(inflected, PAIRS)
    ]


def misses(server: Server, language: str) -> list[tuple[str, str]]:
    server.load("pairs", "typed text, written text", pairs(server, language))
    missed = server.run(
        "SELECT * FROM pairs "
        f"WHERE NOT written @@@ sieve_search(NULL, typed, '{language}', typos => false)"
    )
    server.run("DROP TABLE pairs")
    return [(typed, written) for typed, written in missed]


def stems(server: Server) -> None:
    print_table(
        f"Of {PAIRS:,} pairs of words with one stem, those that miss each other",
        ["language", "%"],
        ([language, 100 * len(misses(server, language)) / PAIRS] for language in MODELS),
    )
