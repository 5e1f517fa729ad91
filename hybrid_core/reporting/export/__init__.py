"""Words, tables, charts and report sections for a plant that exports."""
