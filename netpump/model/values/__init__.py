"""How a key is declared, and how its value is read, checked and brought to SI."""
