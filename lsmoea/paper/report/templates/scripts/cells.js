// The published cells with our runs, and what the other scripts share.
const data = JSON.parse(document.getElementById("data").textContent);
const cells = data.data.map((line, index) => {
  const cell = Object.fromEntries(data.columns.map((name, k) => [name, line[k]]));
  const kind = cell.weak ? "weak" : cell.verdict;
  for (const key of ["verdict", "mark_verdict"]) if (cell[key] === "suspect") cell[key] = "suspected misprint";
  const runs = { ...data.runs[index], seeds: data.seeds[index], text: data.texts[index] };
  return { ...cell, ...runs, colour: data.colours[kind] };
});
const distinct = cells.filter((cell) => !cell.repeat);
const address = (c) => `#cell/${c.table}/${c.algorithm}/${c.problem}/${c.M}/${c.D}`;
const byAddress = new Map(cells.map((cell) => [address(cell), cell]));
const byId = (id) => document.getElementById(id);
const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
const tablePage = (number) => `table${String(number).padStart(2, "0")}`;
const unique = (key) => [...new Set(distinct.map((cell) => cell[key]))];
const naturally = (a, b) => String(a).localeCompare(String(b), "en", { numeric: true });
const title = (c) => `${c.indicator} of ${c.algorithm} on ${c.problem}, M = ${c.M}, D = ${c.D}`;
const printed = (c) => `${c.published_mean} (${c.published_sd}) ${c.published_mark}`;
const verdict = (c) => c.verdict + (c.weak ? ", weak" : c.direction && `, ours ${c.direction}`);

function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const node = parent.appendChild(document.createElementNS(space, tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}
