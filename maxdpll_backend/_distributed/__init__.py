"""Searches the cubes of a tree on an executor. Private."""
