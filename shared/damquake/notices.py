"""What a reviewer should know about a result, with how much it matters."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Severity = Literal["critical", "caution", "note"]
SEVERITIES: tuple[Severity, ...] = ("critical", "caution", "note")


@dataclass(frozen=True)
class Notice:
    """One thing that a reviewer should know."""

    severity: Severity
    """critical: a number may be wrong enough to change a decision. caution: check an assumption.
    note: for information."""
    code: str
    """Names the kind of notice, and stays the same from release to release."""
    message: str
    """What was found, and what to do about it. The wording may change."""
    section: str = ""
    """The section of the study whose results it concerns; empty for the study as a whole."""
    site: str = ""
    """The site that it concerns; empty if it concerns several, or all."""
    sites: tuple[str, ...] = ()
    """Where it concerns several sites but not all: their names."""

    def at(self, sites: Iterable[str]) -> "Notice":
        """The same notice, about these sites alone."""
        names = tuple(dict.fromkeys(sites))
        return replace(self, site=names[0]) if len(names) == 1 else replace(self, sites=names)

    def concerns(self, site: str) -> bool:
        named = (self.site,) if self.site else self.sites
        return not named or site in named

    def prefixed(self, start: str) -> "Notice":
        """The same notice, with words before its message that say what it is about."""
        return replace(self, message=start + self.message)


def critical(code: str, message: str, *, section: str = "", site: str = "") -> Notice:
    return Notice("critical", code, message, section, site)


def caution(code: str, message: str, *, section: str = "", site: str = "") -> Notice:
    return Notice("caution", code, message, section, site)


def note(code: str, message: str, *, section: str = "", site: str = "") -> Notice:
    return Notice("note", code, message, section, site)


def gravest_first(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Each notice once. Those of one severity keep their order."""
    distinct = dict.fromkeys(notices)
    return tuple(sorted(distinct, key=lambda notice: SEVERITIES.index(notice.severity)))


def messages(notices: Iterable[Notice]) -> tuple[str, ...]:
    """The text alone, for a `warnings` field."""
    return tuple(dict.fromkeys(notice.message for notice in notices))


def with_plain_warnings(notices: Iterable[Notice], warnings: Iterable[str]) -> tuple[Notice, ...]:
    """Adds the warnings that have no notice, as an older service or results folder gives them."""
    notices = tuple(notices)
    known = set(messages(notices))
    return (*notices, *(caution("unclassified", text) for text in warnings if text not in known))
