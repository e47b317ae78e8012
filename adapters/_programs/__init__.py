"""Integer linear programs: those of LP and MPS files, PuLP and Pyomo, and those that we export."""
