// How the run went: the funnel, the stages, the core numbers, and size and bound over time.

function bars(entries, whole) {
  return html("div", { class: "bars" }, entries.map(({ name, detail, amount, text, subtext }) => [
    html("div", {}, name, detail && html("small", {}, detail)),
    html("div", { class: "track" }, html("div", { class: "fill", style: `width: ${100 * amount / (whole || 1)}%` })),
    html("div", { class: "value" }, text, subtext && html("small", {}, subtext)),
  ]));
}

/** Round values from 0 to at least `most`. */
function ticks(most, leastStep) {
  const rough = Math.max(most / 5, leastStep), power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  return Array.from({ length: Math.max(1, Math.ceil(most / step)) + 1 }, (_, i) => +(i * step).toPrecision(6));
}

/** An axis is { ticks, text(tick) }, and spans its ticks. marks(x, y) draws, given the two scales. */
function chart(title, across, up, marks) {
  const node = html("div", { class: "chart" }), height = 220, left = 44, top = 10, bottom = height - 24;
  const scale = ({ ticks }, from, to) => value => from + (to - from) * (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
  whenSized(node, width => {
    const x = scale(across, left, width - 22), y = scale(up, bottom, top);
    replace(node, svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
      up.ticks.map(tick => [svg("line", { class: "grid", x1: left, x2: width - 22, y1: y(tick), y2: y(tick) }),
        svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, up.text(tick))]),
      across.ticks.map(tick => svg("text", { x: x(tick), y: height - 5, "text-anchor": "middle" }, across.text(tick))),
      marks(x, y)));
  });
  return node;
}

const compactFormat = new Intl.NumberFormat("en", { notation: "compact" });
const compact = value => compactFormat.format(value);

function showFunnel() {
  const { graph, funnel } = run, share = vertices => percent(vertices / (graph.vertices || 1));
  const step = (name, detail, vertices) =>
    ({ name, detail, amount: vertices, text: count(vertices), subtext: share(vertices) });
  byId("funnel").append(
    hint(`Vertices left after each step. A community needed ${plural(funnel.floor, "member")} to make the list.`),
    bars([
      step("Input", plural(graph.edges, "edge"), graph.vertices),
      step("Deep enough", "by core number", funnel.core_vertices),
      step("Kernel", plural(funnel.kernel_edges, "edge"), funnel.kernel_vertices),
      step("Mean partition", `of ${count(funnel.partitions)}`,
        Math.round(funnel.kernel_vertices / (funnel.partitions || 1))),
    ], graph.vertices),
    hint(`Reading dropped ${plural(graph.self_loops, "self-loop")} and ${plural(graph.duplicates, "repeated edge")}.`));
}

function showStages() {
  const stages = Object.entries(run.seconds).filter(([name]) => name !== "search" && name !== "total");
  byId("stages").append(bars(stages.map(([name, amount]) =>
    ({ name: name[0].toUpperCase() + name.slice(1), amount, text: seconds(amount) })),
    Math.max(...stages.map(stage => stage[1]))));
}

/** A caption and a plot, from ascending pairs of a whole number and its count. */
function histogram(title, pairs, describe) {
  const width = Math.ceil(((pairs.at(-1)?.[0] ?? 0) + 1) / 120), bins = [];
  for (const [value, number] of pairs) {
    const bin = Math.floor(value / width);
    bins[bin] = (bins[bin] ?? 0) + number;
  }
  const decades = Math.max(1, Math.ceil(Math.log10(Math.max(1, ...bins.filter(Boolean)))));
  const up = { ticks: [-0.3, ...Array(decades + 1).keys()], text: tick => tick < 0 ? "" : compact(10 ** tick) };
  const across = { ticks: ticks(bins.length * width, 1), text: count };
  return [
    `${title}${width > 1 ? `, ${width} to a bar` : ""}, on a logarithmic scale.`,
    chart(title, across, up, (x, y) => bins.map((number, bin) => {
      const from = bin * width, span = x(width) - x(0), top = y(Math.log10(number));
      return svg("rect", { class: "bar", x: x(from), width: span * 0.85, y: top, height: y(-0.3) - top },
        svg("title", {}, describe(`${from}${width > 1 ? `–${from + width - 1}` : ""}`, number)));
    })),
  ];
}

function showSizes() {
  if (!data.sizes.length) return;
  const [caption, plot] = histogram("Communities by size", data.sizes,
    (size, number) => `Size ${size}: ${plural(number, "community", "communities")}`);
  let below = 0;
  const [median] = data.sizes.find(([, number]) => 2 * (below += number) >= run.communities);
  const vertices = run.graph.vertices;
  build(byId("sizes"), {}, [
    covered !== null && bars([{ name: "In a community", detail: `of ${plural(vertices, "vertex", "vertices")}`,
      amount: covered, text: count(covered), subtext: percent(covered / vertices) }], vertices),
    hint(`${caption} The smallest has ${count(data.sizes[0][0])} members, and the median ${count(median)}.`),
    plot,
  ]).hidden = false;
}

function showCores() {
  if (!data.cores) return byId("cores").append(hint("Not available without report-data.json."));
  const [caption, plot] = histogram("Vertices by core number", data.cores,
    (core, number) => `Core ${core}: ${plural(number, "vertex", "vertices")}`);
  byId("cores").append(hint(`${caption} The deepest core is ${count(run.graph.degeneracy)}.`), plot);
}

function showTimeline() {
  const points = run.timeline, last = points.at(-1);
  if (!last) return byId("timeline").append(hint("The search recorded no improvement."));
  const end = Math.max(last.seconds, run.seconds.peel + run.seconds.search, 0.001);

  // The first bound can be far above the rest, and would flatten them.
  const highest = Math.max(...points.map(point => point.upper_bound));
  const up = { ticks: ticks(Math.min(highest, 4 * Math.max(1, last.upper_bound)), 1), text: compact };
  const across = { ticks: ticks(end, 0.001), text: tick => end < 1 ? `${+(tick * 1000).toFixed(3)} ms` : `${tick} s` };
  const line = (key, x, y) => points.map((point, i) => {
    const level = y(Math.min(point[key], up.ticks.at(-1)));
    return i ? `H${x(point.seconds)}V${level}` : `M${x(point.seconds)} ${level}`;
  }).join("") + `H${x(end)}`;
  byId("timeline").append(
    hint("From when the graph was ready. Where the lines meet, the size is proved.",
      highest > up.ticks.at(-1) && ` The bound starts above the chart, at ${count(highest)}.`),
    chart(`The size reached ${last.size} and the bound ${last.upper_bound}`, across, up, (x, y) => [
      svg("path", { class: "best", d: line("size", x, y) }),
      svg("path", { class: "bound", d: line("upper_bound", x, y) }),
    ]),
    legend(["accent", "best size"], ["warm-fill", "upper bound"]));
}
