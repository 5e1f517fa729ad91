"""Words, tables, charts and report sections of a system that serves a load."""
