// The map of the catalogue; see taste_map.py. Labels are placed here, where their sizes are known.
const MARGIN = 36;
const INKED = 0.2; // the share of the map that the dots cover
const LARGEST = 20; // radius
const FEW = 40; // up to this many items are all named, in place of their groups
const ROOMY = 250; // among up to this many, a group's label can avoid the large dots
const REACH = 12; // from the pointer to a dot

function add(parent, className, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement("div"), { className, textContent }));
}

function shape(parent, tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

const apart = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
const touch = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;

// The dots in pixels. Those that overlap push each other aside, so that each can be clicked.
function laidOut(items, width, height) {
  const fans = items.reduce((sum, item) => sum + item.fans, 0);
  const scale = Math.sqrt((INKED * width * height) / Math.PI / fans);
  const unit = Math.min(scale, LARGEST / Math.sqrt(items[0].fans));
  const dots = items.map((item) => ({
    ...item,
    x: MARGIN + item.x * (width - 2 * MARGIN),
    y: MARGIN + item.y * (height - 2 * MARGIN),
    r: Math.max(2, unit * Math.sqrt(item.fans)),
  }));
  const room = dots.length <= FEW ? width / 32 : 1; // between dots, for their names
  const fromLeft = [...dots];
  for (let round = 0; round < 60; round++) {
    fromLeft.sort((a, b) => a.x - a.r - (b.x - b.r));
    fromLeft.forEach((a, at) => {
      for (let b; (b = fromLeft[++at]) && b.x - b.r < a.x + a.r + room; ) {
        const push = (a.r + b.r + room) / Math.max(apart(a, b), 0.01) - 1;
        if (push <= 0) continue;
        const [x, y] = [((b.x - a.x || 0.01) * push) / 2, ((b.y - a.y) * push) / 2];
        a.x -= x, a.y -= y, b.x += x, b.y += y;
      }
      a.x = Math.max(a.r + 4, Math.min(a.x, width - a.r - 4));
      a.y = Math.max(a.r + 4, Math.min(a.y, height - a.r - 4));
    });
  }
  return dots;
}

// Where most of the dots are. Their mean may lie between two islands.
function heart(dots, reach) {
  const around = dots.map((dot) => dots.filter((other) => apart(dot, other) < reach));
  const most = around.reduce((best, near) => (near.length > best.length ? near : best));
  const mean = (axis) => most.reduce((sum, dot) => sum + dot[axis], 0) / most.length;
  return { x: mean("x"), y: mean("y") };
}

const square = ({ x, y, r }) => ({ x: x - r, y: y - r, w: 2 * r, h: 2 * r });

// Moves a label to the nearest free spot at least `gap` from the point, or removes it. It covers
// the `spared` dots only if it has to.
function placer(width, height) {
  const taken = [];
  const tried = (label, point, gap, obstacles) => {
    const [w, h] = [label.offsetWidth + 2, label.offsetHeight + 2];
    for (let distance = gap; distance < gap + (gap ? 140 : 64); distance += 7) {
      for (let turn = 0; turn < 12; turn++) {
        const [across, down] = [Math.cos, Math.sin].map((f) => f((turn * Math.PI) / 6));
        const clear = gap && Math.min(w / 2 / Math.abs(across), h / 2 / Math.abs(down));
        const [x, y] = [point.x + across * (distance + clear), point.y + down * (distance + clear)];
        const box = { x: x - w / 2, y: y - h / 2, w, h };
        const inside = box.x >= 0 && box.y >= 0 && box.x + w <= width && box.y + h <= height;
        if (!inside || obstacles.some((other) => touch(box, other))) continue;
        taken.push(box);
        label.style.translate = `${box.x + 1}px ${box.y + 1}px`;
        return { x: point.x + across * distance, y: point.y + down * distance };
      }
    }
  };
  const place = (label, point, gap, spared = []) =>
    tried(label, point, gap, [...taken, ...spared.map(square)]) ??
    tried(label, point, gap, taken) ??
    label.remove();
  return { place, keepClear: (dot) => taken.push(square(dot)) };
}

function draw(root, data, pick) {
  const [width, height] = [root.clientWidth, root.clientHeight];
  if (!width) return;
  const dots = laidOut(data.items, width, height);
  root.replaceChildren();
  const svg = shape(root, "svg", { width, height, role: "img", "aria-label": data.description });
  const line = (dot, to, stroke) => {
    const edge = (axis) => dot[axis] + ((to[axis] - dot[axis]) * dot.r) / apart(dot, to);
    shape(svg, "line", { x1: edge("x"), y1: edge("y"), x2: to.x, y2: to.y, stroke });
  };
  const lit = new Set([...data.liked, ...data.marks.map((mark) => mark.at)]);
  root.classList.toggle("focused", lit.size > 0);
  dots.forEach(({ x: cx, y: cy, r, group }, at) => {
    const kind = lit.has(at) ? (data.liked.includes(at) ? "liked" : "marked") : "";
    const fill = data.groups[group].colour;
    shape(svg, "circle", { cx, cy, r: kind ? Math.max(r, 3) : r, fill, class: kind });
  });

  const { place, keepClear } = placer(width, height);
  (dots.length <= FEW ? dots : data.marks.map(({ at }) => dots[at])).forEach(keepClear);
  for (const { at, text, colour, kind } of data.marks) {
    const label = add(root, `label mark ${kind}`, text);
    label.style.setProperty("--colour", colour);
    const end = place(label, dots[at], dots[at].r + 6);
    if (end) line(dots[at], end, colour);
  }
  if (dots.length <= FEW) {
    const named = new Set(data.marks.filter(({ kind }) => kind !== "rank").map(({ at }) => at));
    for (const dot of dots.filter((_, at) => !named.has(at))) {
      const end = place(add(root, "label", dot.short), dot, dot.r + 4);
      if (end) line(dot, end, "#8888");
    }
  } else {
    const large = dots.length <= ROOMY ? dots.filter(({ r }) => r > LARGEST / 3) : [];
    data.groups.forEach(({ titles, colour }, group) => {
      const own = dots.filter((dot) => dot.group === group);
      const label = add(root, "label group");
      label.style.setProperty("--colour", colour);
      for (const title of titles.slice(0, width < 520 || lit.size ? 1 : 3)) add(label, "", title);
      place(label, heart(own, width / 10), 0, large);
    });
  }

  const ring = shape(svg, "circle", { class: "ring" });
  const tip = add(root, "tip");
  const nearest = (event) => {
    const { left, top } = root.getBoundingClientRect();
    const away = (dot) => apart(dot, { x: event.clientX - left, y: event.clientY - top }) - dot.r;
    const dot = dots.reduce((best, other) => (away(other) < away(best) ? other : best));
    return away(dot) < REACH ? dot : null;
  };
  const point = (dot) => {
    root.classList.toggle("pointing", Boolean(dot));
    if (!dot) return;
    for (const [name, value] of [["cx", dot.x], ["cy", dot.y], ["r", dot.r + 3]]) {
      ring.setAttribute(name, value);
    }
    tip.textContent = `${dot.title} · ${dot.fans.toLocaleString("en")} ${data.fan}s`;
    const x = Math.max(0, Math.min(dot.x - tip.offsetWidth / 2, width - tip.offsetWidth));
    tip.style.translate = `${x}px ${dot.y > 70 ? dot.y - 16 - tip.offsetHeight : dot.y + 16}px`;
  };
  point(null);
  root.onpointermove = (event) => point(nearest(event));
  root.onpointerleave = () => point(null);
  root.onclick = (event) => nearest(event) && pick(nearest(event).item);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".taste-map") ?? add(parentElement, "taste-map");
  const redraw = () => draw(root, data, (item) => setTriggerValue("clicked", item));
  root.watcher?.disconnect();
  root.watcher = new ResizeObserver(redraw); // which also draws it for the first time
  root.watcher.observe(root);
  return () => root.watcher.disconnect();
}
