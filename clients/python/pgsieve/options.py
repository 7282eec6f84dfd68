"""The options of an index and of a search, as the server takes them."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict, TypeVar

if TYPE_CHECKING:
    from typing_extensions import Unpack

Index = TypeVar("Index")


@dataclass(frozen=True)
class IndexOptions:
    language: str | None = None
    weights: Sequence[float] | None = None
    shared_statistics: bool | None = None

    def __post_init__(self) -> None:
        if self.language is not None and not re.fullmatch(r"\w+", self.language):
            raise ValueError(f"{self.language!r} is not the name of a language")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def literals(self) -> dict[str, str]:
        """For the WITH of CREATE INDEX, which takes no parameters."""
        texts = {
            "language": self.language,
            "weights": self.weights and _list_numbers(self.weights),
            "shared_statistics": "on" if self.shared_statistics else None,
        }
        return {name: f"'{text}'" for name, text in texts.items() if text}


class SearchOptions(TypedDict, total=False):
    """The arguments of sieve_search of the same names."""

    language: str | None
    require: Literal["any", "all"]
    prefix: bool
    typos: bool
    weights: Sequence[float] | None
    synonyms: Mapping[str, Sequence[str]] | None
    syntax: Literal["signs", "web", "plain"]


class Argument(NamedTuple):
    name: str
    value: str | bool
    sql_type: str


_TYPES = {"language": "text", "require": "text", "prefix": "boolean", "typos": "boolean",
          "weights": "real[]", "synonyms": "jsonb", "syntax": "text"}


def _list_numbers(numbers: Sequence[float]) -> str:
    return ",".join(f"{float(number):g}" for number in numbers)


def _argument(name: str, value: Any) -> Argument:
    if name == "weights":
        value = "{" + _list_numbers(value) + "}"
    elif name == "synonyms":
        value = json.dumps(dict(value), ensure_ascii=False)
    return Argument(name, value, _TYPES[name])


def search_arguments(
    index: str, text: str | None, **options: "Unpack[SearchOptions]"
) -> list[Argument]:
    """Takes the quoted name of an index. The server accepts no zero byte, so that parts words."""
    if unknown := options.keys() - _TYPES.keys():
        raise TypeError(f"a search has no option {min(unknown)!r}")
    return [
        Argument("index", index, "regclass"),
        Argument("words", (text or "").replace("\0", " "), "varchar"),
        *(_argument(name, value) for name, value in options.items() if value is not None),
    ]


def choose_index(indexes: Mapping[str, Index], name: str | None, model: str) -> Index:
    if name is None and len(indexes) == 1:
        return next(iter(indexes.values()))
    if name is not None and name in indexes:
        return indexes[name]
    if not indexes:
        raise LookupError(f"{model} has no SieveIndex")
    raise LookupError(f"pass index= with one of {model}'s: {', '.join(sorted(indexes))}")
