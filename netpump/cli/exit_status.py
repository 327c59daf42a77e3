"""What a command's exit status means."""

PASSED = 0
CHECK_FAILED = 1
BAD_INPUT = 2
NO_SOLUTION = 3
