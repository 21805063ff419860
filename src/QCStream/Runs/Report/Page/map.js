// The families: a table of the largest, and a map of the chosen one's communities and their links.

const families = data.families.map(({ ranks, links, ...figures }) => ({
  ...figures,
  drawn: ranks.map(rank => byRank.get(rank)),
  links: links.map(([a, b, edges, thousandths]) => ({ a, b, edges, density: thousandths / 1000 })),
}));

const familyTable = createTable([
  { title: "Family of", class: "text", help: "Its largest community", value: family => family.drawn[0].rank,
    show: family => `#${family.drawn[0].rank}` },
  numberColumn("Communities", "communities"),
  numberColumn("Size", "size"),
  numberColumn("Edges", "edges", { class: "optional" }),
  numberColumn("Density", "density", { show: family => percent(family.density) }),
], { pageSize: innerWidth > 860 ? 12 : 5, choose: chooseFamily });

/**
 * Points in the unit square, by stress majorisation: each pair is pulled towards its distance along the links, where
 * a dense link is short. It starts from a spiral, so a family looks the same each time.
 */
function layOut(size, links) {
  const far = Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => i === j ? 0 : Infinity));
  for (const { a, b, density } of links) far[a][b] = far[b][a] = 1.5 - density;
  far.forEach((through, k) => far.forEach(row => row.forEach((d, j) => row[j] = Math.min(d, row[k] + through[j]))));
  const apart = Math.max(...far.flat().filter(Number.isFinite)) + 1;
  const points = far.map((_, i) => [Math.cos, Math.sin].map(part => Math.sqrt(i) * part(2.4 * i)));
  for (let round = 0; round < 200; round++) {
    points.forEach((point, i) => {
      const sum = [0, 0];
      let weights = 0;
      points.forEach((other, j) => {
        if (i === j) return;
        const wanted = Math.min(far[i][j], apart), weight = wanted ** -2;
        const stretch = wanted / (Math.hypot(point[0] - other[0], point[1] - other[1]) || 1);
        for (const axis of [0, 1]) sum[axis] += weight * (other[axis] + stretch * (point[axis] - other[axis]));
        weights += weight;
      });
      if (weights) points[i] = sum.map(value => value / weights);
    });
  }
  const [across, down] = [0, 1].map(axis => points.map(point => point[axis]))
    .map(values => ({ least: Math.min(...values), span: Math.max(...values) - Math.min(...values) }));
  const span = Math.max(across.span, down.span) || 1;
  return points.map(point =>
    [across, down].map((range, axis) => 0.5 + (point[axis] - range.least - range.span / 2) / span));
}

/** Pushes circles apart until there is room between them, and keeps them in the picture. */
function separate(circles, width, height, room) {
  for (let round = 0; round < 100; round++) {
    circles.forEach((one, i) => {
      for (const other of circles.slice(0, i)) {
        const dx = one.x - other.x || 0.1, dy = one.y - other.y, distance = Math.hypot(dx, dy);
        const push = Math.max(0, one.r + other.r + room - distance) / distance / 2;
        [one.x, one.y, other.x, other.y] =
          [one.x + dx * push, one.y + dy * push, other.x - dx * push, other.y - dy * push];
      }
    });
    for (const circle of circles) {
      circle.x = Math.min(width - circle.r - 2, Math.max(circle.r + 2, circle.x));
      circle.y = Math.min(height - circle.r - 2, Math.max(circle.r + 2, circle.y));
    }
  }
}

function drawFamily({ drawn, links }, width) {
  const height = Math.min(width, 440), largest = Math.min(40, 0.26 * Math.sqrt(width * height / drawn.length));
  const named = drawn.length <= 20;
  const margin = largest + (drawn.length < 5 ? height / 8 : 18);
  const circles = layOut(drawn.length, links).map(([x, y], i) => ({
    x: margin + x * (width - 2 * margin), y: margin + y * (height - 2 * margin),
    r: Math.max(7, largest * Math.sqrt(drawn[i].size / drawn[0].size)),
  }));
  separate(circles, width, height, named ? 22 : 6);

  const weight = links.length > 100 ? 3 : 8;
  const lines = links.map(({ a, b, edges, density }) => svg("line", { x1: circles[a].x, y1: circles[a].y,
    x2: circles[b].x, y2: circles[b].y, "stroke-width": weight * density, "stroke-opacity": 0.2 + 0.7 * density },
    svg("title", {}, `#${drawn[a].rank} and #${drawn[b].rank}: ${plural(edges, "edge")}, ${percent(density)} of the `
      + "possible ones")));
  const nodes = drawn.map((community, i) => {
    const { x, y, r } = circles[i], name = `Community ${community.rank}: ${plural(community.size, "member")}`;
    const light = on => () =>
      links.forEach(({ a, b }, link) => lines[link].classList.toggle("lit", on && (a === i || b === i)));
    const letters = Math.min(14, 2.4 * r / String(community.size).length);
    return svg("g", { role: "button", tabindex: 0, "aria-label": name, "data-rank": community.rank,
      click: () => openCommunity(community), pointerenter: light(true), pointerleave: light(false),
      focus: light(true), blur: light(false), keydown(event) {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        openCommunity(community);
      } },
      svg("title", {}, name), svg("circle", { cx: x, cy: y, r }),
      letters >= 7 && svg("text", { x, y, "font-size": letters }, community.size),
      named && svg("text", { class: "rank", x, y: y + r + 9 }, `#${community.rank}`));
  });
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Communities and links" },
    lines, nodes);
}

function chooseFamily(family) {
  familyTable.mark(family);
  const map = html("div", { class: "map" });
  whenSized(map, width => replace(map, drawFamily(family, width)));
  replace(byId("family"),
    html("h2", { id: "family-title", tabindex: -1 },
      `A family of ${count(family.communities)} communities and ${count(family.size)} members`),
    map,
    hint("A circle is a community with its size, and a click opens it. The denser a link, the thicker its line. ",
      "Family id: ", html("code", {}, family.id)),
    family.drawn.length < family.communities && note(`The map shows its ${family.drawn.length} largest communities.`));
}

/** What a community's panel says of its family: a way to the map, where the page has one. */
function familyFact({ id, family: familyId }) {
  const family = families.find(family => family.id === familyId);
  return !run.families ? null
    : familyId === id ? "alone"
    : !family ? html("code", {}, familyId)
    : html("button", { type: "button", class: "link", click() {
      chooseFamily(family);
      byId("family-title").focus();
    } }, `${count(family.communities)} communities`);
}

function showFamilies() {
  if (!run.families || run.communities < 2) return;
  const { count: all, links, density } = run.families;
  build(byId("families"), {}, [
    hint(`${plural(run.communities, "community", "communities")} with ${plural(links, "link")} make `
      + `${plural(all, "family", "families")}. Groups of communities merge while their links hold `
      + `${+(density * 100).toFixed(6)}% of the possible edges between them; a lower `,
      html("code", {}, "--family-density"), " joins more. Families carry no proof."),
    families.length ? familyTable.node : html("p", {}, "Every community is a family of its own."),
    families.length < data.joined_families && note(`The table shows ${count(families.length)} of the `
      + `${count(data.joined_families)} families of several communities: the largest, and that of rank 1. `
      + "families.parquet has all."),
  ]);
  byId("kin").hidden = false;
  byId("family").hidden = !families.length;
  familyTable.setRows(families);
  if (families.length) chooseFamily(families[0]);
}
