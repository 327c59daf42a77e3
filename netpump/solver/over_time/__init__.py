"""Steady solves joined through time, by tank levels, controls and rules."""
