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
let turned = false; // to another page, which may yet be blanked
let link = null; // that was clicked, until the visitor does something else

function travel(to) {
  awaited = ++travels;
  tell("travel", { ...to, number: awaited, arrival: last.arrival });
  // Only now may Streamlit ask for the page, so that its request carries the news.
  setTimeout(() => dispatchEvent(new PopStateEvent("popstate")));
}

function travelled(event) {
  if (!event.isTrusted || !tell || here() === written) return;
  event.stopImmediatePropagation();
  loaded = written = link = turned = null;
  travel(entry());
}
addEventListener("popstate", travelled, { capture: true });

export default function ({ data, setStateValue }) {
  tell = setStateValue;
  const arrived = data.arrival !== last.arrival;
  const edited = !arrived && data.edits > last.edits;
  turned ||= data.page !== last.page;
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

  // A request that leaves just after the click still names the old page, and would undo the click.
  const undone = link?.from === data.page && link.data === data.data;
  if (undone) url.pathname = link.to;
  const moved = url.pathname !== location.pathname;
  const isStep = !arrived && (moved || (edited && url.search !== location.search));
  if (isStep) loaded = null;
  (isStep ? push : replace)({ data: data.data }, "", url);
  written = here();
  if (undone) dispatchEvent(new PopStateEvent("popstate"));
}

// Streamlit blanks a page when it answers a timer's request that still names the page before.
setInterval(() => {
  const main = document.querySelector("[data-test-script-state=notRunning] [data-testid=stMain]");
  if (!turned || !main || main.querySelector("h1")) return;
  turned = false;
  dispatchEvent(new PopStateEvent("popstate"));
}, 300);

function clicked(event) {
  const a = event.target.closest?.("a[href]:not([download], [target=_blank])");
  if (a?.origin !== location.origin || event.ctrlKey || event.metaKey || event.shiftKey) return;
  turned = false;
  if (a.pathname !== location.pathname) link = { from: last.page, to: a.pathname, data: last.data };
  // On a phone the menu is in the sidebar, which would go on covering the page that was chosen.
  const closer = "[data-collapsed=false] [data-testid=stSidebarCollapseButton] button";
  if (!a.closest("[data-testid=stSidebarNavLink]")) return;
  setTimeout(() => document.querySelector(closer)?.click());
}
addEventListener("click", clicked, { capture: true });
for (const act of ["pointerdown", "keydown", "drop", "input"]) {
  addEventListener(act, () => (link = null), { capture: true });
}
