"""Loads of fixtures and dwellings, and the methods that turn them into design flows."""
