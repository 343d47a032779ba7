"""Searches that end in an answer."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ._answers import Curve, Result
from ._inputs import convert
from ._keywords import CurveKeywords, SolveKeywords, checked, flags
from ._process import Argument, File, Outcome, run
from ._progress import watching
from ._source import Source
from ._wording import in_keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(data: Any, /, **keywords: Unpack[SolveKeywords]) -> Result:
    """Find the cheapest team that does all the work, or answer another question, and prove the answer.

    `data` is a DataFrame or a GeoDataFrame; a NumPy or SciPy matrix with a row for each performer; a networkx graph;
    a dict from each performer to its tasks; or a path.

    The keywords are the flags of `muster solve --help`, with underscores. The most used are:

    - what is known: `capacity`, `cost`, `demand`, `copies`, `weight`, `require`, `exclude`, `performers`, `tasks`, `sites`;
    - which values mean "can do": `radius`, `accept`, `columns`;
    - the question: `max_team`, `budget`, `cover`, `radius="min"`, `keep`, `alternatives`, `assign`;
    - the search: `time_limit`, `gap`, `seed`, `threads`, `progress`.

    An instance without a team is a result too. An interrupt returns the best team so far.
    Bad input raises InputError.
    """
    source, outcome = search(["solve"], data, checked("solve", keywords, SolveKeywords))
    result = result_of(json.loads(outcome.output), outcome.events["details"], source)
    if keywords.get("certificate"):
        result.certificate = certificate_note(outcome)
    return result


def certificate_note(outcome: Outcome) -> str:
    """Return what a command said last, which is what its certificate proves, or why there is none."""
    return in_keywords(outcome.events.get("note", "").removeprefix("muster: ").strip())


def curve(data: Any, /, **keywords: Unpack[CurveKeywords]) -> Curve:
    """Find, for each size of team, the least weight left undone, or with `radius="min"` the least radius.

    The data and the keywords are as for `solve`, and `max_team` ends the curve.
    """
    return curve_of(*search(["curve"], data, checked("curve", keywords, CurveKeywords)))


def search(command: Sequence[Argument], data: Any, keywords: dict[str, Any], environment: Mapping[str, str] | None = None) -> tuple[Source, Outcome]:
    """Run a command that reads the data, shows progress, and prints an answer."""
    with watching(keywords.pop("progress", None), keywords.pop("quiet", None)) as watcher:
        source = convert(data, keywords)
        arguments = [*command, *source.arguments(), *flags(keywords), "--json", "--quiet=false"]
        return source, run(arguments, environment=environment, approve=source.approve, explain=source.explain, watcher=watcher, searches=True)


def result_of(document: dict[str, Any], details: dict[str, Any], source: Source) -> Result:
    return Result(document, details, source, partial(render, source, {"result": document, "history": details.get("history")}))


def curve_of(source: Source, outcome: Outcome) -> Curve:
    document = json.loads(outcome.output)
    return Curve(document, source, partial(render, source, {"curve": document}))


def render(source: Source, answer: dict[str, Any], path: str = "") -> Outcome:
    """Have the binary report on an answer, and write it to any path."""
    return run(["render", *source.arguments(), File("answer", json.dumps(answer).encode()), "--json", f"--output={path}"], explain=source.explain)
