"""Runs one command of the binary, which ends when Python does. cmd/muster/internal/host is the other side."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from ._binary import binary
from ._errors import ClusterError, Error, InputError, UnreachableError, warn
from ._progress import Progress, Watcher
from ._wording import in_keywords

_PROCEED, _INTERRUPT = b"p", b"i"
_ANSWERED = (0, 3, 4)  # with a team, with none, and with neither known
_FAULTS = {"unreachable": UnreachableError, "cluster": ClusterError}


@dataclass(frozen=True)
class File:
    """An argument that becomes the path of a file with this content."""

    name: str
    content: bytes = field(repr=False)


Argument = str | File


@dataclass
class Outcome:
    """What a command printed, and the last of each kind of its events."""

    output: bytes = b""
    events: dict[str, Any] = field(default_factory=dict)


def run(
    arguments: Sequence[Argument],
    *,
    environment: Mapping[str, str] | None = None,
    approve: Callable[[Any], None] = lambda _: None,
    explain: Callable[[str], Error] = lambda message: ClusterError(in_keywords(message)),
    watcher: Watcher | None = None,
    searches: bool = False,
) -> Outcome:
    """Run a command. `approve` may raise to refuse how the input was read, and `explain` words a failure.

    If the command `searches`, a first interrupt asks it for its best answer. Any other exception ends it.
    """
    with tempfile.TemporaryDirectory(prefix="muster-python-") as folder, tempfile.TemporaryFile() as output:
        words = [_place(argument, Path(folder, str(k))) for k, argument in enumerate(arguments)]
        with _start(["hosted", folder, *words], environment or {}, output) as process:
            conversation = _Conversation(process, approve, watcher)
            try:
                conversation.hold(searches)
            except BaseException:
                process.kill()
                raise
            finally:
                process.wait()
                conversation.listener.join()
        output.seek(0)
        outcome = Outcome(output.read(), conversation.events)
    if process.returncode in _ANSWERED:
        return outcome
    if searches and process.returncode == 1 and outcome.output and "details" in outcome.events:
        # What failed came after the search, as a certificate does, and must not cost the answer.
        warn(in_keywords(conversation.complaint()), RuntimeWarning)
        return outcome
    message = conversation.complaint()
    if conversation.interrupted:
        raise KeyboardInterrupt
    for argument, word in zip(arguments, words, strict=True):
        if isinstance(argument, File):
            message = message.replace(word, argument.name)
    if fault := conversation.events.get("fault"):
        raise _FAULTS[fault](in_keywords(message))
    raise explain(message)


def _place(argument: Argument, folder: Path) -> str:
    if isinstance(argument, str):
        if "\0" in argument:
            raise InputError(f"a keyword cannot hold the character NUL, as {argument.partition('=')[2]!r} does")
        return argument
    folder.mkdir()
    (folder / argument.name).write_bytes(argument.content)
    return str(folder / argument.name)


def _start(words: list[str], environment: Mapping[str, str], output: IO[bytes]) -> "subprocess.Popen[bytes]":
    # The process stands apart from the terminal, so that Ctrl-C reaches it once only, by way of Python.
    console = 0
    if sys.platform == "win32":
        console = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(
        [str(binary()), *words],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=subprocess.PIPE,
        env={**os.environ, **environment},
        start_new_session=True,
        creationflags=console,
    )


class _Conversation:
    """A thread keeps the events, so that an interrupt, which strikes the main one anywhere, loses none."""

    def __init__(self, process: "subprocess.Popen[bytes]", approve: Callable[[Any], None], watcher: Watcher | None) -> None:
        self.process, self.approve, self.watcher = process, approve, watcher
        self.events: dict[str, Any] = {}
        self.notes: list[str] = []
        self.crash: list[str] = []
        self.approved = self.interrupted = self.ended = False
        self.news = threading.Event()
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()

    def _listen(self) -> None:
        for line in self.process.stderr or ():
            try:
                event = dict(json.loads(line))
            except (ValueError, TypeError):  # Go's runtime speaks for itself
                self.crash.append(line.decode(errors="replace"))
                continue
            self.events.update(event)
            if "note" in event:
                self.notes.append(event["note"])
            self.news.set()
        self.ended = True
        self.news.set()

    def _order(self, order: bytes) -> None:
        with suppress(OSError):  # it has just ended
            if self.process.stdin:
                os.write(self.process.stdin.fileno(), order)

    def hold(self, searches: bool) -> None:
        """Answer the process until it ends."""
        try:
            self._answer()
        except KeyboardInterrupt:
            if not searches:
                raise
            self.interrupted, self.watcher = True, None
            self._order(_INTERRUPT)
            self._answer()

    def _answer(self) -> None:
        ended = False
        while not ended:
            self.news.wait(0.1)  # on Windows a wait without a limit cannot be interrupted
            self.news.clear()
            ended = self.ended
            if "layout" in self.events and not self.approved:
                self.approve(self.events["layout"])
                self.approved = True
                self._order(_PROCEED)
            if self.watcher and (progress := self.events.pop("progress", None)):
                self.watcher(Progress(**progress))

    def complaint(self) -> str:
        """Return why the command failed, or raise if it did not end of its own accord."""
        complaints = [note.removeprefix("muster: ").strip() for note in self.notes if note.startswith("muster: ")]
        if self.crash or self.process.returncode not in (1, 2) or not complaints:
            raise Error(f"muster ended with status {self.process.returncode}, perhaps for want of memory\n{''.join(self.crash)}".strip())
        return complaints[-1]
