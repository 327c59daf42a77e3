"""YAML to a located tree, built from parser events so that every scalar stays text and keeps its line."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from netpump.errors import InputError, Origin, Problem, quoted
from netpump.files.tree import Located, origin_of

DEEPEST = 20
MOST_VALUES = 10_000_000
MOST_ALIASED = 2_000_000

_TOO_DEEP = f"is nested deeper than the limit of {DEEPEST} levels"
_TOO_MANY = f"holds more than the limit of {MOST_VALUES:,} values"
Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WIDE = "\xa0\u2007\u202f\u3000"
_SPACES = re.compile(f"[ {_WIDE}]+")
_SPLIT_AT_COMMA = re.compile(r"\d")


def parse_yaml(text: str, source: str, problems: list[Problem], within: Origin | None = None) -> Any:
    """Text, lists and `Located` mappings; None for an empty value.

    Faults that reading can go on from join `problems`. `within` is the place of a text that is part of another file.
    """
    if text.count(",") + text.count("\n") > MOST_VALUES:  # refused before the memory is spent
        raise InputError(_TOO_MANY, Origin(source))
    loader = None
    try:
        loader = Loader(with_plain_spaces(text))
        return _Builder(iter(loader.get_event, None), source, problems, within).document()
    except yaml.MarkedYAMLError as error:
        raise InputError([*problems, _syntax_problem(error, text, source)]) from None
    except yaml.reader.ReaderError as error:
        bad = re.search("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, bad.start()) + 1 if bad else None
        raise InputError(
            f"holds a control character ({error.reason}); is it a text file?", Origin(source, line)
        ) from None
    finally:
        if loader:
            loader.dispose()


def with_plain_spaces(text: str) -> str:
    """Non-breaking and full-width spaces, which YAML takes for letters, made plain wherever they serve as layout.

    Every character keeps its index.
    """
    if text.isascii() or not re.search(f"[{_WIDE}]", text):
        return text
    return _SPACES.sub(lambda found: " " * len(found[0]) if _is_layout(found) else found[0], text)


def _is_layout(spaces: re.Match[str]) -> bool:
    text, start, end = spaces.string, spaces.start(), spaces.end()
    return text[start - 1 : start] in "\n:,{[}]-" or text[end : end + 1] in "\n:,{[}]#"


class _Builder:
    """Builds the tree from the parser's events, and counts its values so that aliases cannot use up the memory."""

    def __init__(self, events: Iterator[Any], source: str, problems: list[Problem], within: Origin | None) -> None:
        self.next = events.__next__
        self.source, self.problems, self.within = source, problems, within
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = self.aliased = 0
        self.last_origin = Origin(source, 1)

    def document(self) -> Any:
        self.next()
        if isinstance(self.next(), yaml.StreamEndEvent):
            return None
        tree = self.value(self.next(), 0)
        self.next()
        if not isinstance(following := self.next(), yaml.StreamEndEvent) and self.value(self.next(), 0) is not None:
            self.problems.append(Problem("a second document starts here; remove the '---'", self.origin(following)))
        return tree

    def origin(self, event: Any) -> Origin:
        if self.within:
            return self.within
        if (line := event.start_mark.line + 1) != self.last_origin.place:
            self.last_origin = Origin(self.source, line)
        return self.last_origin

    def value(self, event: Any, depth: int) -> Any:
        before, kind = self.values, type(event)
        self.values += 1
        if self.values > MOST_VALUES:
            raise InputError(_TOO_MANY, self.origin(event))
        built: Any
        if kind is yaml.ScalarEvent:
            built = event.value if event.value or event.style else None
            self.values += len(event.value) >> 4  # long text counts as several values, or an alias could multiply it
        elif kind is yaml.AliasEvent:
            return self.alias(event)
        elif depth >= DEEPEST:
            raise InputError(_TOO_DEEP, self.origin(event))
        elif kind is yaml.MappingStartEvent:
            built = self.mapping(event, depth + 1)
        else:
            built = []
            while type(item := self.next()) is not yaml.SequenceEndEvent:
                built.append(self.value(item, depth + 1))
        if event.anchor:
            self.anchors[event.anchor] = built, self.values - before
        return built

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise InputError(f"*{event.anchor} names no earlier &anchor; put text in quotes", self.origin(event))
        built, size = self.anchors[event.anchor]
        self.values += size
        self.aliased += size
        if self.aliased > MOST_ALIASED:
            raise InputError(f"aliases expand past the limit of {MOST_ALIASED:,} values", self.origin(event))
        return built

    def mapping(self, start: Any, depth: int) -> Located:
        built, merges = Located(self.origin(start)), []
        last_key, last_end = "", -1
        while type(event := self.next()) is not yaml.MappingEndEvent:
            origin, key = self.origin(event), self.value(event, depth)
            following = self.next()
            value = self.value(following, depth)
            if not isinstance(key, str):
                self.problems.append(Problem("a key must be plain text; look for a stray bracket or colon", origin))
            elif (
                start.flow_style
                and value is None
                and isinstance(built.get(last_key), str)
                and (event.start_mark.index == last_end + 1 and _SPLIT_AT_COMMA.match(key))
            ):
                built[last_key] += f",{key}"
                fix = f'{last_key}: "{built[last_key]}"'
                self.problems.append(Problem(f"YAML splits this value at its comma; put it in quotes: {fix}", origin))
                last_end = event.end_mark.index
            elif key == "<<" and not getattr(event, "style", None):
                merges += value if isinstance(value, list) else [value]
            elif key in built:
                first = origin_of(built, key)
                self.problems.append(
                    Problem(f"{quoted(key)} is given twice (first on line {first and first.place})", origin)
                )
            else:
                built.put(key, value, origin)
                last_key, last_end = key, following.end_mark.index
        for merge in merges:
            if not isinstance(merge, Located):
                self.problems.append(Problem("'<<' takes the alias of a mapping", built.origin))
                continue
            for key in [key for key in merge if key not in built]:
                built.put(key, merge[key], origin_of(merge, key))
        return built


def _syntax_problem(error: Any, text: str, source: str) -> Problem:
    context, problem = error.context or "", error.problem or ""
    unclosed = "flow" in context or "quoted" in context or "simple key" in context
    mark = error.context_mark if unclosed and error.context_mark else error.problem_mark
    if "nesting depth" in problem:  # a recent libyaml looks ahead, and reaches its own limit first
        return Problem(_TOO_DEEP, Origin(source, error.problem_mark.line + 1))
    lines = text.split("\n")
    line = lines[mark.line] if mark and mark.line < len(lines) else ""
    if line.startswith("```"):
        hint = "remove this line, which came with the text when it was copied"
    elif re.search("[：，｛｝]", line):
        hint = "its full-width : , { or } must be the plain ones"
    elif "\t" in line:
        hint = "indent with spaces, not tabs"
    elif "quoted" in context:
        hint = "a quote is not closed"
    elif "flow" in context:
        hint = "look for a missing comma or closing bracket, and quote text that holds { } [ ] : or #"
    elif "mapping values" in problem:
        hint = "quote text that holds ': ', and check the indentation"
    elif "simple key" in context:
        hint = "write 'key: value', with a space after the colon"
    else:
        hint = "check the indentation, and quote text that starts with a sign such as % @ or *"
    return Problem(f"not valid YAML ({problem}): {hint}", Origin(source, mark.line + 1 if mark else None))
