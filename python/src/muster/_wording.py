"""Rewords the binary's messages, which speak of flags and of a spreadsheet's cells."""

import json
import re
from collections.abc import Callable

QUOTED = r'"(?:[^"\\]|\\.)*"'
_WORD = rf"""(?:{QUOTED}|'[^']*'|(?:[^\s,;:"()]|,(?=[^\s]))+)"""
_FLAG = re.compile(rf"{QUOTED}|(?<![\w'-])--(?P<flag>[a-z][a-z-]*[a-z])(?: (?P<value>{_WORD}+))?")

_SWITCHES = {"transpose", "no_header", "no_names", "unit_cost", "allow_unassigned", "again", "strict"}
_LISTS = {"accept", "ignore", "require", "exclude", "off", "split"}
_CHOICES = r"min|first|last|merge|keep|yes|no|read|skip|json|matrix|lists|pairs|points|edges|orlib|nearest|preferred|balanced|any"
_PROSE = {"and", "or", "is", "are", "has", "if", "each", "with", "to", "for", "as", "in", "names", "takes", "needs", "that", "changes", "does"}
_OTHERS = {"wait": "Client.solve", "output": "the path"}
_COMMANDS = {"muster curve": "muster.curve", "-o ": "", "this flag": "this keyword", "the flag": "the keyword", "that flag": "that keyword"}


def outside_quotes(pattern: str, replace: Callable[[re.Match[str]], str], message: str) -> str:
    """Replace a pattern, but not in the caller's own text, which messages quote."""
    return re.sub(f"{QUOTED}|{pattern}", lambda found: found[0] if found[0][0] == '"' else replace(found), message)


def in_keywords(message: str) -> str:
    """Spell each flag, with any value, as the keyword of the same meaning."""
    message = outside_quotes(rf"(?<![\w-])(?:{'|'.join(_COMMANDS)})", lambda found: _COMMANDS[found[0]], message)
    return _FLAG.sub(_keyword, message)


def _keyword(found: re.Match[str]) -> str:
    if not found["flag"]:
        return found[0]
    name, given = found["flag"].replace("-", "_"), found["value"] or ""
    value = given.rstrip(".?")
    after = f" {given}" if given else ""
    if name in _OTHERS:
        return _OTHERS[name] + after
    if name in _SWITCHES:
        return f"{name}=True{after}"
    if value in ("is", "has", "names", "asks", "needs", "changes", "does", "refuses") or found.string.startswith(":", found.end("flag")):
        return name + after
    literal = _literal(name, value)
    return f"{name}={literal}{given[len(value) :]}" if literal else f"{name}={after}"


def _literal(name: str, value: str) -> str | None:
    """Return a flag's value in Python, or None if the word after the flag only goes on with the sentence."""
    if name == "columns":
        roles = re.findall(rf"(\w+)=({QUOTED}|[^,]*)", value)
        return repr({role: _unquoted(header) or None for role, header in roles}) if roles else None
    if name in _LISTS:
        return repr([_unquoted(item) for item in re.findall(rf"{QUOTED}|[^,]+", value)]) if value and value not in _PROSE else None
    if re.fullmatch(r"\d+(\.\d+)?", value):
        return value
    return repr(_unquoted(value)) if re.fullmatch(rf"""["'\dA-Z].*|{_CHOICES}""", value) else None


def _unquoted(word: str) -> str:
    try:
        return str(json.loads(word)) if word.startswith('"') else word.strip("'")
    except ValueError:  # Go has escapes that JSON lacks
        return word[1:-1]
