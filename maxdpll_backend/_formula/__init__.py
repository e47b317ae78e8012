"""The formula as it was given, and as the engines see it. Private."""
