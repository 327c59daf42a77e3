"""A result's checks as tables."""

from collections.abc import Sequence

from netpump.analysis.checks import Check, CheckKind
from netpump.views.phrases import Advice, with_case, worst_first
from netpump.views.table import Column, Table


def checks_by_kind(checks: Sequence[Check]) -> dict[CheckKind, list[Check]]:
    """The worst first, of the kinds and within each."""
    kinds: dict[CheckKind, list[Check]] = {}
    for check in checks:
        kinds.setdefault(check.kind, []).append(check)
    ranked = {kind: worst_first(each) for kind, each in kinds.items()}
    return dict(sorted(ranked.items(), key=lambda pair: pair[1][0].ok))


def check_summary(checks: Sequence[Check]) -> Table:
    columns = [Column("Check", is_text=True), Column("Made"), Column("Fail")]
    columns.append(Column("The worst, or the closest to its limit", is_text=True))
    kinds = checks_by_kind(checks)
    rows = [
        [kind.value, str(len(each)), str(sum(not check.ok for check in each)), with_case(each[0])]
        for kind, each in kinds.items()
    ]
    return Table("Checks by kind", columns, rows, failed={i for i, each in enumerate(kinds.values()) if not each[0].ok})


def check_list(title: str, checks: Sequence[Check], advice: Advice, most: int, rest: str) -> Table:
    """The `most` worst checks of each kind, each with its advice on a row across. `rest` says where the others are."""
    columns = [Column(heading, is_text=True) for heading in ("Check", "Element", "Result", "Finding")]
    rows: list[list[str]] = []
    failed, notes = set(), []
    for kind, each in checks_by_kind(checks).items():
        for check in each[:most]:
            if not check.ok:
                failed.add(len(rows))
            rows.append([kind.value, check.id, "pass" if check.ok else "FAIL", with_case(check)])
            rows += [[f"  Try: {line}"] for line in advice.get((kind, check.id), ()) if not check.ok]
        if len(each) > most:
            notes.append(f"... and {len(each) - most} more of {kind}; {rest}.")
    return Table(title, columns, rows, notes, failed)
