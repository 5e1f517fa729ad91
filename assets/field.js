// The browser's half of hybrid_core/dashboard/field_links.py.
const POLL_MS = 100;
const TRIES = 50;
const UNFOLDING_MS = 600;

// A widget's key begins with its field's path, and Streamlit makes a class of the key.
function widgetOf(path) {
  const name = `st-key-${path.replace(/[^\w-]/g, "-")}`;
  const isOwn = (each) => each === name || each.startsWith(`${name}-`);
  return [...document.querySelectorAll("[data-testid=stMain] .stElementContainer")].find(
    (element) => element.dataset.stale !== "true" && [...element.classList].some(isOwn),
  );
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function reveal(path) {
  const page = location.pathname;
  for (let tries = 0; tries < TRIES && location.pathname === page; tries++) {
    const widget = widgetOf(path);
    const fold = widget?.closest("details:not([open])");
    const box = widget?.querySelector("input, button[role=radio]");
    if (fold) {
      fold.querySelector("summary").click();
      await pause(UNFOLDING_MS);
    } else if (box) {
      widget.scrollIntoView({ block: "center" });
      return box.focus({ preventScroll: true });
    } else await pause(POLL_MS); // Streamlit loads each kind of widget when it first needs it
  }
}

export default function ({ data }) {
  reveal(data);
}
