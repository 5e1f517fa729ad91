"""A system that serves a load: a village, or a site on the grid."""
