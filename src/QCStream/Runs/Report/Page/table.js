// A sortable table in pages, so that ten thousand rows cost no more than twenty.

/**
 * A column is { title, value(row), show?(row), class?, descending? }. With `choose`, a click or the arrow keys pick
 * a row.
 */
function createTable(columns, { pageSize, choose }) {
  let rows = [], first = 0, chosen = null, sortedBy = null, direction = 1;
  const heads = columns.map(column => html("th", { scope: "col", class: column.class },
    html("button", { type: "button", title: column.help, click: () => sort(column) }, column.title)));
  const body = html("tbody", { keydown: step });
  const range = html("span", { class: "hint" });
  const [back, forward] = [["Previous", -pageSize], ["Next", pageSize]].map(([text, by]) =>
    html("button", { type: "button", click: () => movePage(by) }, text));
  const pager = html("div", { class: "pager" }, range, back, forward);
  const node = html("div", {},
    html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, heads)), body)), pager);

  function sort(column) {
    direction = column === sortedBy ? -direction : column.descending ? -1 : 1;
    sortedBy = column;
    heads.forEach((head, i) => head.ariaSort =
      columns[i] !== column ? null : direction > 0 ? "ascending" : "descending");
    setRows(rows);
  }

  function setRows(given) {
    const compare = (a, b) => a < b ? -direction : a > b ? direction : 0;
    rows = sortedBy ? given.toSorted((a, b) => compare(sortedBy.value(a), sortedBy.value(b))) : given;
    first = 0;
    render();
  }

  function movePage(by) {
    first += by;
    render();
    if (back.disabled || forward.disabled) (back.disabled ? forward : back).focus();
  }

  function step(event) {
    const at = first + event.target.sectionRowIndex;
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + pageSize, PageUp: at - pageSize,
      Home: 0, End: rows.length - 1, Enter: at, " ": at }[event.key];
    if (!choose || to === undefined) return;
    event.preventDefault();
    choose(rows[Math.max(0, Math.min(rows.length - 1, to))]);
  }

  function render() {
    const page = rows.slice(first, first + pageSize), stop = page.includes(chosen) ? chosen : page[0];
    const focused = body.contains(document.activeElement);
    replace(body, page.map(row => html("tr",
      choose ? { class: "choosable", tabindex: row === stop ? 0 : -1, "aria-current": row === chosen,
        click: () => choose(row) } : {},
      columns.map(column => html("td", { class: column.class }, (column.show ?? column.value)(row))))));
    if (focused) body.querySelector("[aria-current]")?.focus();
    range.textContent = `${count(first + 1)}–${count(first + page.length)} of ${count(rows.length)}`;
    pager.hidden = rows.length <= pageSize;
    back.disabled = first === 0;
    forward.disabled = first + pageSize >= rows.length;
  }

  function mark(row) {
    chosen = row;
    if (rows.includes(row)) first = Math.floor(rows.indexOf(row) / pageSize) * pageSize;
    render();
  }

  return { node, setRows, mark, sort };
}

const numberColumn = (title, key, more = {}) =>
  ({ title, value: row => row[key], show: row => count(row[key]), descending: true, ...more });
