"""Tariffs: what price does the selected design need, and what moves that price?"""

from hybrid_core.dashboard import results
from hybrid_core.dashboard.workspace import current_views

results.title_with_switch("Tariffs")
current_views().tariffs()
