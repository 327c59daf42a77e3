"""Pump curves, as they are typed and as makers' tables give them."""
