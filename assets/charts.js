// What every page does for its charts.
const SETTLED_MS = 250;

let timer = null;

// When a wider chart's legend needs fewer rows, Plotly leaves it where it was, over the data.
function redrawSoon() {
  clearTimeout(timer);
  timer = setTimeout(() => {
    for (const plot of document.querySelectorAll(".stPlotlyChart .js-plotly-plot")) {
      if (plot.offsetParent && plot.querySelector(".legend")) window.Plotly?.redraw(plot);
    }
  }, SETTLED_MS);
}

export default function ({ data: plotlyAddress }) {
  // Plotly takes a second to load, and Streamlit would not start on it until a chart has arrived.
  if (plotlyAddress) import(new URL(plotlyAddress, location.href)).catch(() => {});
  addEventListener("resize", redrawSoon);
}
