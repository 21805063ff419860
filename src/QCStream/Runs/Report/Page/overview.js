// How communities relate: to each other in the adjacency plot, and to those of the last scheduled run.

/** For each pair of plotted communities that touch: the members they share, and the edges between their own. */
function contacts(groups, holders, joined) {
  const pairs = [];
  groups.forEach((first, a) => groups.slice(0, a).forEach((second, b) => {
    const own = first.filter(i => !(holders[i] >> b & 1)), others = second.filter(j => !(holders[j] >> a & 1));
    let edges = 0;
    for (const i of own) for (const j of others) edges += joined(i, j);
    const shared = first.length - own.length;
    if (shared || edges) pairs.push({ a: communities[b], b: communities[a], shared, edges });
  }));
  return pairs.sort((x, y) => y.shared - x.shared || y.edges - x.edges);
}

function overviewMatrix({ labels, groups }, holders, joined, pairs) {
  const between = pairs.reduce((sum, pair) => sum + pair.edges, 0);
  const ranksOf = i => groups.map((_, g) => `#${g + 1}`).filter((_, g) => holders[i] >> g & 1).join(", ");
  const named = i => [label(labels[i]), ` (${ranksOf(i)})`];
  const several = bits => (bits & bits - 1) !== 0, overlaps = holders.some(several);
  return createMatrix({
    size: labels.length,
    title: `Adjacency plot of the ${groups.length} largest communities`,
    colourOf: (i, j) => !joined(i, j) ? null : !(holders[i] & holders[j]) ? "warm-fill"
      : several(holders[i]) || several(holders[j]) ? "shared" : "edge",
    describe: (i, j) => i === j ? named(i) : [named(i), " and ", named(j), joined(i, j) ? ": edge" : ": no edge"],
    key: legend(["edge", "inside a community"], overlaps && ["shared", "inside, with a shared member"],
      ["warm-fill", "between communities"]),
    decorate(context, at, colour, scale) {
      // A lone edge between communities would be smaller than a pixel.
      const dot = 2.5 * scale;
      context.fillStyle = colour("warm-fill");
      if (at(1) < dot && between < 2 * labels.length) {
        holders.forEach((row, i) => holders.forEach((column, j) => {
          if (!(row & column) && joined(i, j)) context.fillRect(at(j) - dot / 2, at(i) - dot / 2, dot, dot);
        }));
      }
      context.font = `600 ${11 * scale}px ${getComputedStyle(document.body).fontFamily}`;
      context.textAlign = "center";
      context.textBaseline = "middle";
      context.lineWidth = scale;
      context.strokeStyle = colour("accent");
      groups.forEach((group, g) => {
        const block = group.filter(i => (holders[i] & (1 << g) - 1) === 0);
        if (!block.length) return;
        const from = at(block[0]), side = at(block.at(-1) + 1) - from, middle = from + side / 2;
        context.strokeRect(from, from, side, side);
        if (side < 18 * scale) return;
        context.fillStyle = colour("card");
        context.beginPath();
        context.arc(middle, middle, 8.5 * scale, 0, 2 * Math.PI);
        context.fill();
        context.fillStyle = colour("ink");
        context.fillText(g + 1, middle, middle + scale / 2);
      });
    },
  });
}

function showOverview() {
  if (!(data.overview?.groups.length > 1)) return;
  const { labels, groups, bits } = data.overview, joined = decodeAdjacency(bits), holders = labels.map(() => 0);
  groups.forEach((group, g) => group.forEach(i => holders[i] |= 1 << g));
  const pairs = contacts(groups, holders, joined);
  const table = createTable([
    { title: "Communities", class: "text", value: pair => pair.a.rank,
      show: pair => [communityLink(pair.a), " and ", communityLink(pair.b)] },
    ...pairs.some(pair => pair.shared) ? [numberColumn("Shared members", "shared")] : [],
    numberColumn("Edges between", "edges", { help: "Edges between members that the two do not share" }),
  ], { pageSize: 12 });
  table.setRows(pairs);
  build(byId("overview"), {}, [html("div", { class: "pair" }, overviewMatrix(data.overview, holders, joined, pairs),
    html("div", {},
      hint(groups.length < run.communities
        ? `The ${groups.length} largest of ${count(run.communities)} communities. ` : "",
        "Each row and column is a vertex, in the order of the first community that holds it, and each mark an edge. "
        + "Communities are the blocks on the diagonal; marks beside them show where they touch."),
      groups.some((group, g) => group.length < communities[g].size) &&
        note("Large communities are sampled evenly, and the counts below are those of the sample."),
      pairs.length ? table.node : html("p", {}, "No edge or member joins any two of them.")))]).hidden = false;
}

function showChanges() {
  if (!data.changes) return;
  const counts = data.change_counts, current = new Map(communities.map(community => [community.id, community]));
  const total = Object.values(counts).reduce((sum, value) => sum + value, 0) - (counts.same ?? 0);
  const rows = data.changes.map(change => ({ ...change, now: current.get(change.after) }));
  const idColumn = (title, key) => ({ title, class: "optional", value: row => row[key] ?? "",
    show: row => html("code", {}, row[key]) });
  const table = createTable([
    { title: "Change", class: "text", value: row => row.change },
    { title: "Now", class: "text", value: row => row.now?.rank ?? Infinity,
      show: row => row.now ? communityLink(row.now) : html("code", {}, row.after) },
    { title: "Size", descending: true, value: row => row.now?.size ?? 0, show: row => row.now?.size },
    { title: "Jaccard", help: "Members in common, as a share of the members of either", descending: true,
      value: row => row.jaccard ?? 0, show: row => row.jaccard?.toFixed(2) },
    idColumn("Was", "before"), idColumn("Lineage", "lineage"),
  ], { pageSize: 10 });
  table.setRows(rows);
  const kinds = ["same", "grew", "shrank", "changed", "merged", "split", "born", "died"];
  build(byId("changes"), {}, [
    html("dl", { class: "facts" }, facts(kinds.map(kind => [kind, count(counts[kind] ?? 0)]))),
    run.changes && html("p", {}, run.changes.touched_vertices === null
      ? "The earlier list could not be continued, so a change may have no cause in the graph."
      : `${plural(run.changes.touched_vertices, "vertex", "vertices")} gained or lost an edge.`),
    rows.length ? table.node : html("p", {}, "Nothing changed."),
    rows.length < total &&
      note(`The table shows ${count(rows.length)} of ${count(total)} changes; changes.parquet has all.`),
  ]).hidden = false;
}
