// Writes the browser's history, one entry for each step that the visitor takes, and tells the
// server of Back and Forward. See address.py.
const push = History.prototype.pushState.bind(history);
const replace = History.prototype.replaceState.bind(history);
// Streamlit would write the page and the query apart, and also in answers that Back has overtaken.
history.pushState = history.replaceState = () => {};

const here = () => location.pathname + location.search;
const entry = () => ({ query: location.search, data: history.state?.data ?? null });

let loaded = history.state?.data ? entry() : null; // a reload, or Back from another site
let last = {};
let written = null;
let travels = 0;
let awaited = 0; // the travel that the server has yet to answer
let tell = null;

function travel(to) {
  awaited = ++travels;
  tell("travel", { ...to, number: awaited, arrival: last.arrival });
  // Only now may Streamlit ask for the page, so that its request carries the news.
  setTimeout(() => dispatchEvent(new PopStateEvent("popstate")));
}

function travelled(event) {
  if (!event.isTrusted || !tell || here() === written) return;
  event.stopImmediatePropagation();
  loaded = written = null;
  travel(entry());
}
addEventListener("popstate", travelled, { capture: true });

export default function ({ data, setStateValue }) {
  tell = setStateValue;
  const arrived = data.arrival !== last.arrival;
  const edited = !arrived && data.edits > last.edits;
  last = data;
  if (awaited && arrived) return travel(entry());
  if (data.heard < awaited) return;
  awaited = 0;
  const url = new URL(`./${data.page}?${data.query}`, location);
  for (const [key, value] of new URLSearchParams(location.search)) {
    if (key.startsWith("embed")) url.searchParams.append(key, value);
  }
  url.search = url.searchParams.toString();
  if (arrived && loaded && loaded.query !== url.search) return travel(loaded);

  const moved = url.pathname !== location.pathname;
  const isStep = !arrived && (moved || (edited && url.search !== location.search));
  if (isStep) loaded = null;
  (isStep ? push : replace)({ data: data.data }, "", url);
  written = here();
}

// On a phone the menu is in the sidebar, which would go on covering the page that was chosen.
addEventListener("click", ({ target }) => {
  if (!target.closest?.("[data-testid=stSidebarNavLink]")) return;
  const closer = "[data-collapsed=false] [data-testid=stSidebarCollapseButton] button";
  setTimeout(() => document.querySelector(closer)?.click());
}, { capture: true });
