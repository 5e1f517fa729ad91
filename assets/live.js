// The browser's half of hybrid_core/dashboard/export/live.py.
// Frames are drawn over the page's own lead and chart, which stay as Streamlit left them.
const NEAR = 3; // stops each way that are fetched before the pointer comes to a slider

let page = null; // its address for frames, and its sliders
let pointedAt = null; // the place of a slider in `page.sliders`
let moved = null; // the same, from a slider's first move until the page has caught up with it
let isHeld = false;
let isFetching = false;
let drawn = null;
let listening = null;

const lead = Object.assign(document.createElement("div"), { className: "live-lead" });
const chart = Object.assign(document.createElement("div"), { className: "live-chart" });
const keyed = (key) => document.querySelector(`.st-key-${key}`);
const app = () => document.querySelector("[data-testid=stApp]");
const isIdle = () => app().dataset.testScriptState === "notRunning";
const inputOf = (place) => keyed(page.sliders[place]?.key)?.querySelector("input[type=range]");
const stopOf = (input, value = input.value) => Math.round((value - input.min) / input.step);

function placeOf(element) {
  const place = page.sliders.findIndex(({ key }) => element.closest?.(`.st-key-${key} .stSlider`));
  return place < 0 ? null : place;
}

// The stop under the hand comes first, and then the nearest, those ahead of it sooner.
function nextWanted() {
  let best = null;
  page.sliders.forEach(({ frames, stops, heading }, place) => {
    const input = inputOf(place);
    const inUse = place === (isHeld ? moved ?? pointedAt : pointedAt);
    // A run must not wait for frames, and one is due from the moment that a slider is let go.
    if (!input || !(isHeld ? inUse : isIdle() && moved === null)) return;
    for (let stop = 0; stop < stops; stop++) {
      const apart = Math.abs(stop - stopOf(input));
      const isBehind = isHeld && Math.sign(stopOf(input) - stop) === heading;
      const rank = inUse ? apart * (isBehind ? 4 : 1) : stops + apart;
      if (!frames.has(stop) && (inUse || apart <= NEAR) && !(best?.rank <= rank)) {
        best = { place, stop, rank };
      }
    }
  });
  return best;
}

async function fetchFrames() {
  if (isFetching) return;
  isFetching = true;
  for (let wanted; page && !page.isGone && (wanted = nextWanted()); ) {
    const asker = page;
    try {
      const response = await fetch(`${asker.address}/${wanted.place}/${wanted.stop}`);
      asker.sliders[wanted.place].frames.set(wanted.stop, await response.json());
    } catch {
      asker.isGone = true; // the slider still works, on release
    }
    update();
  }
  isFetching = false;
}

// The style sheet shows this text in place of the element's own, which is Streamlit's to change.
function overwrite(element, text) {
  element?.setAttribute("data-live", text);
}

function draw(frame) {
  const [leadPlace, chartPlace] = [keyed("lead"), keyed("front_place")];
  if (frame === drawn || !leadPlace) return;
  drawn = frame;
  lead.style.minHeight = `${leadPlace.offsetHeight}px`; // or the slider would jump under the hand
  lead.replaceChildren(
    ...Object.entries(frame.texts).map(([className, textContent]) =>
      Object.assign(document.createElement("p"), { className, textContent }),
    ),
  );
  leadPlace.append(lead);
  leadPlace.toggleAttribute("data-covered", true);
  overwrite(keyed("lowest_cap"), frame.lowest_cap);
  if (!chartPlace || !window.Plotly) return;
  if (chart.parentNode !== chartPlace) chartPlace.append(chart);
  if (!frame.figure) return window.Plotly.purge(chart);
  // Plotly writes into what it is given.
  const { data, layout } = structuredClone(frame.figure);
  window.Plotly.react(chart, data, { ...layout, width: chart.offsetWidth }, { staticPlot: true });
}

function uncover() {
  moved = drawn = null;
  lead.parentNode?.removeAttribute("data-covered");
  document.querySelectorAll("[data-live]").forEach((held) => held.removeAttribute("data-live"));
  lead.remove();
  chart.remove();
}

function update() {
  if (!page) return;
  page.sliders.forEach((slider, place) => {
    const input = inputOf(place);
    // Streamlit replaces a slider that something else has set, so only a hand or a key moves one.
    if (input && input === slider.input && input.value !== slider.value) {
      moved = place;
      slider.heading = Math.sign(input.value - slider.value);
    }
    Object.assign(slider, { input, value: input?.value });
  });
  const input = inputOf(moved);
  if (input) {
    const { key, frames, shown } = page.sliders[moved];
    const box = keyed(key).querySelector("[data-testid=stTextInputRootElement]");
    overwrite(box, input.getAttribute("aria-valuetext"));
    const stop = stopOf(input);
    const nearest = [...frames.keys()].sort((a, b) => Math.abs(a - stop) - Math.abs(b - stop))[0];
    const isCaughtUp = !isHeld && isIdle() && stop === stopOf(input, shown);
    if (isCaughtUp || (page.isGone && isIdle())) uncover();
    else if (frames.has(stop) || (isHeld && frames.size)) draw(frames.get(nearest));
  } else if (drawn || moved !== null) uncover();
  fetchFrames();
}

function listen() {
  const ended = new AbortController();
  let isDue = false;
  const soon = () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => ((isDue = false), update()));
  };
  const on = (type, act) =>
    addEventListener(type, (event) => (act(event), soon()), { capture: true, signal: ended.signal });
  on("pointerover", ({ target }) => isHeld || (pointedAt = placeOf(target)));
  on("pointerdown", ({ target }) => (isHeld = (pointedAt = placeOf(target)) !== null));
  on("pointerup", () => (isHeld = false));
  on("pointercancel", () => (isHeld = false));
  const watcher = new MutationObserver(soon);
  watcher.observe(app(), {
    subtree: true,
    attributeFilter: ["aria-valuetext", "data-test-script-state"],
  });
  ended.signal.addEventListener("abort", () => watcher.disconnect());
  return ended;
}

export default function ({ data }) {
  if (page?.address !== data.address || page.isGone) {
    const sliders = data.sliders.map((s, i) => ({ ...page?.sliders[i], ...s, frames: new Map() }));
    page = { address: data.address, sliders };
  }
  listening ??= listen();
  update();
  return () => {
    listening?.abort();
    page = listening = pointedAt = null;
    isHeld = false;
    uncover();
    window.Plotly?.purge(chart);
  };
}
