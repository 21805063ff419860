// The page's data, and helpers that put only text nodes into the document.

const data = JSON.parse(document.getElementById("data").textContent);
const run = data.run;
const communities = data.rows.map((
  [rank, id, size, edges, minDegree, boundary, conductance, solver, lineage, bound, family]) => ({
  rank, id, size, edges, minDegree, boundary, conductance, solver, lineage, bound, family: family ?? id,
  missing: size * (size - 1) / 2 - edges,
  density: 2 * edges / (size * (size - 1)),
  ...data.details[rank - 1] ?? data.mapped_details[rank],
}));

/** The page has the first ranks, and beyond them only those on a map. */
const byRank = new Map(communities.map(community => [community.rank, community]));
const leading = communities.findLast((community, index) => community.rank === index + 1)?.rank ?? 0;

/** The vertices in any community. An older result does not say, but without overlap the sizes add up to it. */
const covered = run.covered_vertices
  ?? (Number(run.options.max_overlap) ? null : data.sizes.reduce((sum, [size, number]) => sum + size * number, 0));

const byId = id => document.getElementById(id);
const numberFormat = new Intl.NumberFormat("en");
const count = value => numberFormat.format(value);
const plural = (value, one, many = one + "s") => `${count(value)} ${value === 1 ? one : many}`;
const seconds = value => value >= 1 ? `${value.toFixed(value < 10 ? 2 : 1)} s`
  : value >= 0.001 ? `${Math.round(value * 1000)} ms` : "< 1 ms";

/** Rounds down, so that 100% means all. */
const percent = share => share > 0 && share < 0.001 ? "< 0.1%"
  : `${(Math.floor(share * 1000 + 1e-9) / 10).toFixed(1)}%`;

/** Spells out control and direction characters, which would otherwise hide or reorder their neighbours. */
const visible = text => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu,
  character => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0"));

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value || value === 0) node.setAttribute(name, value);
  }
  for (const child of children.flat(2)) {
    if (child || child === 0) node.append(child);
  }
  return node;
}

const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const label = text => html("bdi", {}, visible(text));
const hint = (...text) => html("p", { class: "hint" }, ...text);
const note = text => html("p", { class: "note" }, text);
const facts = pairs => pairs.filter(pair => pair && pair[1] !== null)
  .map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
const legend = (...entries) => html("div", { class: "legend hint" }, entries.filter(Boolean)
  .map(([colour, text]) => html("span", {}, html("i", { style: `background: var(--${colour})` }), text)));

function replace(node, ...children) {
  node.replaceChildren();
  return build(node, {}, children);
}

/** Calls draw(width) once the node is laid out, and whenever its width changes. */
function whenSized(node, draw) {
  let drawn = 0;
  new ResizeObserver(() => requestAnimationFrame(() => {
    if (node.clientWidth && node.clientWidth !== drawn) draw(drawn = node.clientWidth);
  })).observe(node);
}
