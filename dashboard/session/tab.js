// Keeps this tab's secret, and the name of its file, and tells the server both. See tab.py.
const KEY = "csi-lab";
const MONTH = 30 * 24 * 3600;

function stored() {
  try {
    const { secret, name, left } = JSON.parse(sessionStorage.getItem(KEY));
    // Duplicating a tab copies its storage while the page is still open.
    return { secret, name, copy: !left && !document.wasDiscarded };
  } catch {
    return { secret: null, name: null, copy: false };
  }
}

function store({ secret, name }, left) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ secret, name, left }));
    return true;
  } catch {
    return false;
  }
}

document.getElementById("csi-waiting")?.remove(); // see serving.py

let tab = stored();
let told = null;
// A copy that is reloaded before it has a secret of its own is still a copy.
addEventListener("pagehide", () => store(tab, !tab.copy));
addEventListener("pageshow", () => store(tab, false));

export default function ({ data, setStateValue }) {
  if (data.secret && [data.secret, data.replaces].includes(tab.secret)) {
    tab = { secret: data.secret, name: data.name, copy: false };
  }
  const kept = store(tab, false);
  if (kept && tab.name) document.cookie = `${data.cookie}=1; max-age=${MONTH}; path=/`;
  const claim = JSON.stringify({ ...tab, kept });
  if (claim !== told || !data.heard) setStateValue("claim", JSON.parse(claim));
  told = claim;
}
