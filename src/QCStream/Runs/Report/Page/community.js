// The table of communities, the search above it, and the chosen community beside it.

const communityColumns = [
  numberColumn("Rank", "rank", { descending: false }),
  numberColumn("Size", "size"),
  numberColumn("Bound", "bound", {
    show: row => row.bound === row.size ? html("span", { class: "proved" }, "proved") : count(row.bound),
    help: "No community that the higher ranks leave possible is larger; proved if this one is that large" }),
  numberColumn("Density", "density", { show: row => percent(row.density), help: "The share of pairs that are edges" }),
  numberColumn("Missing", "missing", { class: "optional", help: "Pairs of members without an edge" }),
  numberColumn("Min degree", "minDegree", { help: "The fewest neighbours that a member has inside" }),
  numberColumn("Conductance", "conductance", { show: row => row.conductance.toFixed(3), class: "optional",
    help: "The share of the members' edge ends that lead outside; lower is more secluded" }),
];

// On a narrow screen the chosen community is below the table, and should stay in sight.
const communityTable = createTable(communityColumns, { pageSize: innerWidth > 860 ? 20 : 8, choose: chooseCommunity });
let isWanted = () => false;

/** Whether a member has under three quarters of the median inner degree. Members come by falling degree. */
const isLoose = ({ degrees }, member) => 4 * degrees[member] < 3 * degrees[degrees.length >> 1];

function memberMatrix(community) {
  const { members, degrees, count: size } = community, joined = decodeAdjacency(community.bits);
  const memberAt = Array.from({ length: size }, (_, i) => Math.floor(i * (members.length - 1) / (size - 1)));
  const loose = memberAt.map(member => isLoose(community, member));
  return createMatrix({
    size,
    title: `Adjacency matrix of community ${community.rank}, with ${plural(community.missing, "missing edge")}`,
    colourOf: (i, j) => i === j ? "diagonal" : !joined(i, j) ? null : loose[i] || loose[j] ? "warm-fill" : "edge",
    describe: (i, j) => i === j
      ? [label(members[memberAt[i]]), ` touches ${count(degrees[memberAt[i]])} of ${count(community.size - 1)}`]
      : [label(members[memberAt[i]]), " and ", label(members[memberAt[j]]), joined(i, j) ? ": edge" : ": no edge"],
    key: legend(["edge", "edge"], ["gap", "missing edge"],
      loose.includes(true) && ["warm-fill", "edge of a loose member"]),
  });
}

function memberList(community) {
  const { members, degrees } = community, all = members.map((_, i) => i), loose = i => isLoose(community, i);
  const listed = all.filter(i => i < 500 || i >= members.length - 500 || isWanted(members[i])).slice(0, 2000);
  const list = (title, kind, places) => html("ul", { class: `members ${kind}`, tabindex: 0, "aria-label": title },
    places.map(i => html("li", { class: isWanted(members[i]) && "found" },
      label(members[i]), html("small", {}, `(${degrees[i]})`))));
  return [
    html("h3", {}, "Members ", html("span", { class: "hint" }, "(neighbours inside), in the order of the matrix")),
    list("Members", "", listed.filter(i => !loose(i))),
    listed.some(loose) && [
      html("h3", {}, "Loosely attached ", html("span", { class: "hint" }, "with under ¾ of the median",
        run.model.name === "edge" && ["; a higher ", html("code", {}, "--lambda"), " keeps them out"])),
      list("Loosely attached members", "loose", listed.filter(loose)),
    ],
    listed.length < community.size &&
      note(`The list shows ${count(listed.length)} of ${count(community.size)} members; members.parquet has all.`),
  ];
}

function chooseCommunity(community) {
  const { rank, size, members, bits } = community;
  communityTable.mark(community);
  const panel = replace(byId("community"),
    html("h2", { id: "community-title", tabindex: -1 }, `Community ${count(rank)}: ${count(size)} members`),
    html("dl", { class: "facts small" }, facts([
      ["Edges", count(community.edges)], ["Missing", count(community.missing)],
      ["Leading out", count(community.boundary)], ["Found by", community.solver],
      ["Bound", community.bound === size ? "proved" : count(community.bound)],
      ["Family", familyFact(community)],
      ["Id", html("code", {}, community.id)], community.lineage && ["Lineage", html("code", {}, community.lineage)],
    ])),
    bits && memberMatrix(community),
    community.count < size && note(`The matrix shows an even sample of ${count(community.count)} members.`),
    members && !bits && "cores" in data && note("To stay small, this page has no matrix for this rank."),
    members ? memberList(community)
      : note("To stay small, this page has no members for this rank; see members.parquet."));
  const found = panel.querySelector(".found");
  if (found) found.parentNode.scrollTop = found.offsetTop - 30;
}

/** Goes from elsewhere on the page to a community's details. */
function openCommunity(community) {
  byId("search").value = "";
  search();
  chooseCommunity(community);
  byId("community-title").focus();
}

function communityLink(community) {
  return html("button", { type: "button", class: "link", "aria-label": `Show community ${community.rank}`,
    click: () => openCommunity(community) }, `#${community.rank}`);
}

/** Lists the communities of the vertex with exactly this id, or else those where a name or an id contains the text. */
function search() {
  const typed = byId("search").value, query = typed.trim(), lower = query.toLowerCase();
  const cut = query.length > data.label_limit, start = query.slice(0, data.label_limit);
  const holding = () => communities.filter(community => community.members?.some(isWanted));
  isWanted = member => query !== "" && (cut ? member.startsWith(start) : member === query || member === typed);
  let rows = query ? holding() : communities, message = "";
  if (query && rows.length) {
    message = [cut ? "A vertex that starts with " : "Vertex ", label(start),
      ` is in ${rows.length > 1 ? "communities" : "community"} `, rows.slice(0, 20).map(row => row.rank).join(", "),
      rows.length > 20 ? " and more." : "."];
  } else if (query) {
    // Part of a number is another vertex, so only text ids match in part.
    if (run.graph.id_type === "text") isWanted = member => member.toLowerCase().includes(lower);
    const named = ({ id, lineage, family }) =>
      lower.length >= 6 && [id, lineage, family].some(name => name?.startsWith(lower));
    rows = communities.filter(community => named(community) || community.members?.some(isWanted));
    message = rows.length ? `${plural(rows.length, "community matches", "communities match")}.`
      : [label(start), byId("partial").hidden ? " is in no reported community." : " is not among this page's members."];
  }
  replace(byId("matches"), message);
  communityTable.setRows(rows);
  byId("community").hidden = !rows.length;
  if (rows.length) chooseCommunity(rows[0]);
}

function showCommunities() {
  byId("explorer").hidden = !communities.length;
  const detailed = data.details.length, sampled = communities.some(({ members, size }) => members?.length < size);
  byId("partial").textContent = [
    communities.length < run.communities &&
      `The table shows the first ${count(leading)} of ${count(run.communities)} communities`
        + (leading < communities.length ? ", and those on the families' maps." : "."),
    detailed < run.communities && `Members and the search cover the first ${count(detailed)}.`,
    sampled && "Of the largest communities, the page holds and searches only a sample of the members.",
    "The Parquet tables have everything.",
  ].filter(Boolean).join(" ");
  byId("partial").hidden = detailed === run.communities && !sampled;
  byId("communities").append(communityTable.node);
  byId("search").addEventListener("input", search);
  communityTable.sort(communityColumns[0]);
  search();
}
