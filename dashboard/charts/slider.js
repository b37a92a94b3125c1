// A list that reorders as its slider moves. The server has ranked every step; see match_cards.py.
function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

export default function ({ data, parentElement }) {
  const earlier = parentElement.querySelector(".mix");
  if (earlier?.shows === JSON.stringify(data)) return;
  earlier?.remove();
  const root = add(parentElement, "div", { className: "mix", shows: JSON.stringify(data) });
  const last = data.lists.length - 1;
  const value = earlier?.querySelector("input").value ?? 0;
  const slider = add(root, "input", { type: "range", min: 0, max: last, value });
  slider.ariaLabel = "How much the backward share counts";
  const nav = add(root, "nav");
  const stops = data.stops.map(({ name }, place) =>
    add(nav, "button", { textContent: name, onclick: () => move((place * last) / 2) }),
  );

  const header = add(root, "header");
  for (const textContent of ["", ...data.headings]) add(header, "span", { textContent });
  const list = add(root, "ol");
  list.style.setProperty("--rows", data.lists[0].length);
  const rows = data.rows.map(({ title, common, fans }) => {
    const row = add(list, "li");
    add(row, "b", { textContent: title, title });
    for (const all of fans) {
      const textContent = `${common.toLocaleString("en")} of ${all.toLocaleString("en")}`;
      add(row, "span", { textContent }).style.setProperty("--share", `${(100 * common) / all}%`);
    }
    return row;
  });

  function move(step) {
    const nearest = Math.round((2 * step) / last);
    slider.value = step;
    root.style.setProperty("--method", data.stops[nearest].colour);
    stops.forEach((stop, place) => (stop.ariaPressed = 2 * step === place * last));
    rows.forEach((row, index) => {
      const place = data.lists[step].indexOf(index);
      row.style.setProperty("--place", place < 0 ? data.lists[step].length : place);
      row.dataset.place = place + 1;
      row.ariaHidden = place < 0;
    });
  }
  slider.oninput = () => move(slider.valueAsNumber);
  slider.oninput();
}
