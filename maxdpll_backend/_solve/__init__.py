"""What runs a solve: a `Session` gives each `Run` to cores or to the portfolio. Private."""
