// The top of the page: the largest community, and how sure that is.

const stopReasons = {
  proof: "proof", stall: "no more progress", target: "the target size", steps: "the step limit",
  time: "the time limit", signal: "a signal",
};

function describeModel({ name, gamma, lambda, k, connected }) {
  const share = value => `${+(value * 100).toFixed(6)}%`;
  const rule = name === "plex" ? `each member misses at most ${plural(k - 1, "other")} (k = ${k})`
    : name === "degree" ? `each member touches at least ${share(gamma)} of the others`
    : `at least ${share(gamma)} of the pairs are edges`
      + (lambda ? ` and each member touches at least ${share(lambda)} of the others` : "");
  return `${connected ? "connected group" : "group"} in which ${rule}`;
}

/** Whether the list is partial, proved whole, or neither. Results of release 1.0 have only the upper bound. */
function describeList(least) {
  const left = run.remainder_bound ?? run.upper_bound;
  return run.searched < 1 ? [false, "Partial list",
      `The search stopped after ${percent(run.searched)} of its first pass, so communities may be missing.`]
    : left < least ? [true, "Whole list",
      `Proved: the vertices outside the list hold no community of ${count(least)} or more members.`]
    : [false, "Not proved whole",
      `The vertices outside the list may hold more communities, of at most ${count(left)} members.`];
}

/** How many ranks are proved, and which one is the first that is not. */
function describeRanks() {
  const proved = run.optimal_ranks, open = communities.slice(0, leading).find(({ size, bound }) => size < bound);
  return proved === run.communities
    ? [true, "Every rank proved", "Each community is as large as any that the higher ranks leave possible."]
    : [false, `${count(proved)} of ${count(run.communities)} ranks proved`, !open ? ""
      : `The first open one is rank ${count(open.rank)}, with ${count(open.size)} of at most ${count(open.bound)} `
        + "members."];
}

const verdict = ([proved, badge, sentence]) =>
  [html("span", { class: proved ? "badge proved" : "badge" }, badge), sentence];

function showAnswer() {
  const { best, upper_bound: bound, graph } = run;
  const names = run.inputs.map(path => path === "-" ? "standard input" : path.split(/[\\/]/).findLast(Boolean));
  const source = visible(names.join(", "))
    + (data.inputs > names.length ? ` and ${data.inputs - names.length} more` : "");
  document.title = `${source} · QCStream`;
  replace(byId("source"), `${source} · `, html("time", {}, `${run.started_at.slice(0, 16).replace("T", " ")} UTC`));

  const group = describeModel(run.model), least = Number(run.options.min_size ?? 3);
  const first =
    best?.optimal ? [true, "Proved optimal", `There is no larger ${group}.`]
    : best ? [false, `Gap of ${count(bound - best.size)}`,
      `The largest ${group} has between ${count(best.size)} and ${count(bound)} members.`]
    : bound < least ? [true, "Proved", `There is no ${group} with ${count(least)} or more members.`]
    : [false, "Not proved", `A ${group} may still exist, with at most ${count(bound)} members.`];
  byId("headline").textContent = !best ? "No community was found"
    : `The largest community ${best.optimal ? "" : "found "}has ${count(best.size)} members`;
  replace(byId("verdict"), verdict(first));
  replace(byId("ranks"), run.communities > 1 && "optimal_ranks" in run && verdict(describeRanks()));
  replace(byId("list"), (best || run.searched < 1) && verdict(describeList(least)));
  byId("bipartite").hidden = !run.bipartite || run.model.gamma <= 0.5;
  byId("interrupted").hidden = run.status === "complete";
  byId("no-sketch").hidden = "cores" in data;

  replace(byId("facts"), facts([
    ["Communities", count(run.communities)],
    best && covered !== null && ["Vertices covered", percent(covered / graph.vertices)],
    ["Vertices", count(graph.vertices)],
    ["Edges", count(graph.edges)],
    best && ["Largest found after", seconds(best.found_after)],
    ["Run time", seconds(run.seconds.total)],
    ["Stopped by", stopReasons[run.stopped_by] ?? run.stopped_by],
  ]));
  replace(byId("options"), facts([
    ...run.inputs.map(path => ["input", label(path)]),
    ...Object.entries(run.options).map(([name, value]) => [`--${name.replaceAll("_", "-")}`, label(value)]),
    ["QCStream", run.version],
    ["graph fingerprint", graph.fingerprint],
  ]));
}
