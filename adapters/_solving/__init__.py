"""How the adapters reach a backend: under one clock, once or for a series of solutions."""
