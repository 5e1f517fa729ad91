"""The dashboard's navigation. Run it with `hybrid-planner` or `streamlit run app.py`."""

from hybrid_core.dashboard.frame import run_pages
from hybrid_core.dashboard.navigation import Entry
from hybrid_core.study.fields import CASCADE, EXPORT, NO_CASCADE, SUPPLY

# Pages live in subfolders: one directly in pages/ would bypass this file on a cold deep link.
PAGES = {
    "1. Describe": [
        Entry("describe/site", "Site", "landscape"),
        Entry("supply/load", "Load", "home", SUPPLY),
        Entry("cascade/reservoirs", "Reservoirs", "water", CASCADE),
        Entry("cascade/market", "Market", "sell", CASCADE),
        Entry("describe/plant", "Plant and costs", "tune"),
    ],
    "2. Decide": [
        Entry("decide/tradeoffs", "Trade-offs", "show_chart", EXPORT, default=True),
        Entry("supply/tradeoffs", "Trade-offs", "show_chart", SUPPLY, default=True),
        Entry("cascade/cascade", "Cascade", "waves", CASCADE),
        Entry("decide/design", "Design", "bolt", EXPORT),
        Entry("supply/design", "Design", "bolt", SUPPLY),
        Entry("supply/systems", "Compare systems", "leaderboard", SUPPLY),
        Entry("decide/uncertainty", "Uncertainty", "rainy", EXPORT),
        Entry("supply/uncertainty", "Uncertainty", "rainy", SUPPLY),
    ],
    "3. Regulate": [
        Entry("regulate/tariffs", "Tariffs", "gavel", EXPORT),
        Entry("supply/tariffs", "Tariffs", "gavel", SUPPLY),
        Entry("regulate/finance", "Project finance", "payments", NO_CASCADE),
        Entry("regulate/scenarios", "Scenarios", "compare_arrows"),
        Entry("regulate/report", "Report", "description", NO_CASCADE),
        Entry("cascade/report", "Report", "description", CASCADE),
    ],
    "Tools": [
        Entry("tools/algorithms", "Algorithms", "school", NO_CASCADE),
        Entry("tools/portfolio", "Portfolio", "stacked_bar_chart"),
        Entry("tools/check_file", "Check a file", "fact_check"),
    ],
}

run_pages(PAGES)
