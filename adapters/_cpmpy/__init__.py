"""From the expressions of CPMpy to a formula."""
