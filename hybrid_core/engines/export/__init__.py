"""A plant that sells all it makes to a grid."""
