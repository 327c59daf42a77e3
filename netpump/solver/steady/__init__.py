"""Heads, flows and statuses at one instant."""
