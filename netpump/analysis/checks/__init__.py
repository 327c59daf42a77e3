"""Every check, defined once: one module for each kind.

To add a kind, add its member to `CheckKind`, write its module (`gradient` is a short one to follow), and list that in
`table`. Every command then makes the check, in the situations that its `Requirement` names.
"""

from netpump.analysis.checks.check import FLOW_SHARE_SLACK, PRESSURE_SLACK, Check, CheckKind, Judge

__all__ = ["FLOW_SHARE_SLACK", "PRESSURE_SLACK", "Check", "CheckKind", "Judge"]
