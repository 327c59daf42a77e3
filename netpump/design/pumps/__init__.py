"""Studies of one pump: its system curve, ways to its duty, two in series or parallel, selection and schedules."""
