// The cell finder: a list of all cells, with a filter for each column.
const selects = () => all("#filters select");
const chosenFilters = () => Object.fromEntries(selects().filter((s) => s.value).map((s) => [s.name, s.value]));

// The address holds the filters, as in #finder?algorithm=WOF&M=2, so that it can be copied.
function finderAddress() {
  const query = String(new URLSearchParams(chosenFilters()));
  return `#finder${query && "?"}${query}`;
}

function filtersIn(query) {
  const given = new URLSearchParams(query);
  const known = selects().filter((s) => [...s.options].some((o) => o.value && o.value === given.get(s.name)));
  return Object.fromEntries(known.map((select) => [select.name, given.get(select.name)]));
}

function matching(filters) {
  // Tables 1-4 repeat cells of Tables 5-7, so those show only when their table is chosen.
  const pool = filters.table ? cells : distinct;
  return pool.filter((cell) => Object.entries(filters).every(([name, value]) => String(cell[name]) === value));
}

function listCells(filters, remark = "") {
  for (const select of selects()) select.value = filters[select.name] ?? "";
  const shown = matching(filters);
  const body = document.querySelector("#listing tbody");
  body.replaceChildren();
  for (const c of shown) {
    const row = add(body, "tr", { "data-href": address(c), tabindex: 0 });
    const entries = [c.table, c.indicator, c.algorithm, c.problem, c.M, c.D, printed(c), c.text, verdict(c), c.mark_verdict];
    for (const text of entries) add(row, "td", {}, text);
  }
  byId("count").textContent = `Cells shown: ${shown.length}${remark}`;
}

// The newest choice wins: an earlier filter that would hide every cell is cleared.
function applyChoice(changed) {
  const kept = changed.value ? { [changed.name]: changed.value } : {};
  const cleared = [];
  for (const select of selects().filter((one) => one.value)) {
    if (matching({ ...kept, [select.name]: select.value }).length) kept[select.name] = select.value;
    else cleared.push(select.dataset.label);
  }
  listCells(kept, cleared.length ? `. No cell met all filters, so we cleared: ${cleared.join(", ")}.` : "");
}

function buildFinder() {
  const headings = {
    table: "Table", indicator: "Indicator", algorithm: "Algorithm", problem: "Problem", M: "M", D: "D",
    published: "Paper", ours: "Ours", verdict: "Verdict", mark_verdict: "Mark",
  };
  for (const [name, heading] of Object.entries(headings)) {
    add(document.querySelector("#listing thead tr"), "th", {}, heading);
    if (!data.columns.includes(name)) continue;
    const select = add(add(byId("filters"), "label", {}, `${heading} `), "select", { name, "data-label": heading });
    add(select, "option", { value: "" }, "all");
    for (const value of unique(name).filter(Boolean).sort(naturally)) add(select, "option", {}, value);
  }
  add(byId("filters"), "button", {}, "Show all").addEventListener("click", () => {
    listCells({});
    replaceAddress(finderAddress());
  });
  byId("filters").addEventListener("change", (event) => {
    applyChoice(event.target);
    replaceAddress(finderAddress());
  });
  listCells({});
}

buildFinder();
