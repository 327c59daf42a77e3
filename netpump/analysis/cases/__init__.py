"""The cases that a verdict covers: `peak`, `rest`, `circulation` and `alone:ID`."""
