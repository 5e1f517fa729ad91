"""The least that any system of a study's parts can cost. docs/search.md gives the method."""
