"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const cells = data.data.map((line, index) => {
  const cell = Object.fromEntries(data.columns.map((name, k) => [name, line[k]]));
  return { ...cell, index, values: data.values[index], text: data.texts[index] };
});
const distinct = cells.filter((cell) => !cell.repeat);
const byId = (id) => document.getElementById(id);
const unique = (key) => [...new Set(distinct.map((cell) => cell[key]))];
const naturally = (a, b) => String(a).localeCompare(String(b), "en", { numeric: true });
const colour = (cell) => data.colours[cell.weak ? "weak" : cell.verdict];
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

function addMark(svg, tag, cell, place) {
  const mark = add(svg, tag, { ...place, fill: colour(cell), "data-cell": cell.index });
  add(mark, "title", {}, `${title(cell)}: ${verdict(cell)}`);
}

function drawLegend(picture) {
  const legend = add(picture, "p");
  for (const [kind, label] of data.legend) {
    add(legend, "span", { class: "swatch", style: `background: ${data.colours[kind]}` });
    legend.append(label);
  }
}

function drawMap() {
  add(byId("map"), "p", {}, "Click a bar to see that cell's runs in the finder.");
  drawLegend(byId("map"));
  const problems = unique("problem").sort(naturally);
  const line = (cell) => `${cell.algorithm} ${cell.indicator}`;
  const order = (cell) => (cell.table < 5 ? 7.5 : cell.table);
  const lines = [...new Set([...distinct].sort((a, b) => order(a) - order(b)).map(line))];
  const size = { viewBox: `0 0 1170 ${lines.length * 17 + 36}`, role: "img", "aria-label": "Map of the verdicts" };
  const svg = add(add(byId("map"), "div", { class: "wide" }), "svg", size);
  lines.forEach((name, k) => add(svg, "text", { x: 122, y: 17 * k + 11, "text-anchor": "end" }, name));
  const below = { y: lines.length * 17 + 10, "text-anchor": "middle", "font-size": 9 };
  problems.forEach((name, k) => add(svg, "text", { ...below, x: 146 + 41.5 * k }, name));
  const within = "Within a problem: M = 2, then M = 3, each with D = 500, 1000, 2000";
  add(svg, "text", { x: 640, y: below.y + 18, "text-anchor": "middle" }, within);
  for (const cell of distinct) {
    const step = 3 * (cell.M - 2) + Math.log2(cell.D / 500);
    const x = 128 + 41.5 * problems.indexOf(cell.problem) + 6 * step;
    addMark(svg, "rect", cell, { x, y: 17 * lines.indexOf(line(cell)), width: 5.4, height: 14 });
  }
}

function drawScatter(indicator, share, ticks) {
  const svg = add(byId("scatter"), "svg", { viewBox: "0 0 400 390", role: "img", "aria-label": `Mean ${indicator}` });
  const x = (value) => 55 + 330 * share(value);
  const y = (value) => 345 - 330 * share(value);
  add(svg, "path", { d: "M55 15V345H385M55 345L385 15", fill: "none", stroke: "#999" });
  for (const tick of ticks) {
    add(svg, "text", { x: x(tick), y: 360, "text-anchor": "middle" }, tick);
    add(svg, "text", { x: 50, y: y(tick) + 3, "text-anchor": "end" }, tick);
  }
  add(svg, "text", { x: 220, y: 380, "text-anchor": "middle" }, `Published mean ${indicator}`);
  add(svg, "text", { transform: "translate(10 180) rotate(-90)", "text-anchor": "middle" }, `Our mean ${indicator}`);
  for (const kind of ["reproduced", "close", "differs"]) {
    for (const cell of distinct.filter((c) => c.indicator === indicator && c.verdict === kind)) {
      addMark(svg, "circle", cell, { cx: x(Number(cell.published_mean)), cy: y(cell.mean), r: 2.4 });
    }
  }
}

function drawRuns(parent, cell) {
  const [mean, sd] = [Number(cell.published_mean), Number(cell.published_sd)];
  const low = Math.min(mean - sd, ...cell.values);
  const high = Math.max(mean + sd, ...cell.values);
  const span = Math.max(high - low, 1e-4 * Math.abs(mean)) || 1;
  const start = (low + high - span) / 2;
  const x = (value) => 100 + (460 * (value - start)) / span;
  const svg = add(parent, "svg", { viewBox: "0 0 620 150", role: "img", "aria-label": "Our runs" });
  add(svg, "text", { x: 0, y: 32 }, "Paper ± sd");
  add(svg, "rect", { x: x(mean - sd), y: 18, width: x(mean + sd) - x(mean - sd), height: 20, fill: "#ddd" });
  add(svg, "path", { d: `M${x(mean)} 10V46`, stroke: "#000", "stroke-width": 2 });
  add(svg, "text", { x: 0, y: 84 }, "Our runs");
  cell.values.forEach((value, k) => {
    add(svg, "circle", { cx: x(value), cy: 68 + 6 * (k % 5), r: 3.5, fill: data.colours.reproduced, opacity: 0.7 });
  });
  if (cell.runs) add(svg, "path", { d: `M${x(cell.mean)} 58V102`, stroke: "#000", "stroke-width": 2 });
  add(svg, "path", { d: "M100 115H560", stroke: "#999" });
  for (const part of [0, 0.25, 0.5, 0.75, 1]) {
    const value = start + part * span;
    add(svg, "text", { x: x(value), y: 132, "text-anchor": "middle" }, value.toPrecision(5));
  }
}

function openCell(cell) {
  const body = byId("detail-body");
  byId("detail-title").textContent = `Table ${cell.table}: ${title(cell)}`;
  body.replaceChildren();
  const margin = cell.margin === null ? "" : ` (margin ±${cell.margin.toPrecision(3)})`;
  add(body, "p", {}, `Verdict: ${verdict(cell)}${margin}. ${cell.erratum}`);
  add(body, "p", {}, `Paper: ${printed(cell)}`);
  add(body, "p", {}, cell.runs ? `Ours, ${cell.runs} runs: ${cell.text}` : "Not run.");
  drawRuns(body, cell);
  add(body, "a", { href: `#table${String(cell.table).padStart(2, "0")}` }, `All of Table ${cell.table}`);
  byId("detail").showModal();
}

function listCells() {
  const choices = [...document.querySelectorAll("#filters select")].filter((select) => select.value);
  // Tables 1-4 repeat cells of Tables 5-7, so those show only when their table is chosen.
  const pool = choices.some((select) => select.name === "table") ? cells : distinct;
  const shown = pool.filter((cell) => choices.every((s) => String(cell[s.name]) === s.value));
  const body = document.querySelector("#listing tbody");
  body.replaceChildren();
  for (const c of shown) {
    const row = add(body, "tr", { "data-cell": c.index, tabindex: 0 });
    const texts = [c.table, c.indicator, c.algorithm, c.problem, c.M, c.D, printed(c), c.text, verdict(c), c.mark_verdict];
    for (const text of texts) add(row, "td", {}, text);
  }
  byId("count").textContent = `Cells shown: ${shown.length}`;
}

function find(wanted) {
  const { verdict, mark_verdict, ...place } = wanted;
  for (const select of document.querySelectorAll("#filters select")) select.value = place[select.name] ?? "";
  listCells();
  location.hash = "finder";
}

function showSection() {
  const target = byId(location.hash.slice(1));
  const current = target?.closest("section") ?? byId("README");
  for (const section of document.querySelectorAll("section")) section.hidden = section !== current;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${current.id}` ? "page" : null;
  if (current.id !== "finder") byId("detail").close();
  target?.scrollIntoView();
}

function buildFinder() {
  const headings = {
    table: "Table", indicator: "Indicator", algorithm: "Algorithm", problem: "Problem", M: "M", D: "D",
    published: "Paper", ours: "Ours", verdict: "Verdict", mark_verdict: "Mark",
  };
  for (const [name, heading] of Object.entries(headings)) {
    add(document.querySelector("#listing thead tr"), "th", {}, heading);
    if (!data.columns.includes(name)) continue;
    const select = add(add(byId("filters"), "label", {}, `${heading} `), "select", { name });
    add(select, "option", { value: "" }, "all");
    for (const value of unique(name).filter(Boolean).sort(naturally)) add(select, "option", {}, value);
  }
  add(byId("filters"), "button", {}, "Show all").addEventListener("click", () => find({}));
  byId("filters").addEventListener("change", listCells);
  listCells();
}

drawMap();
drawLegend(byId("scatter"));
drawScatter("IGD", (value) => (Math.log10(value) + 3) / 9, [0.001, 0.1, 10, 1000, 100000]);
drawScatter("HV", (value) => value, [0, 0.25, 0.5, 0.75, 1]);
buildFinder();
for (const link of document.querySelectorAll('#README td:first-child a[href^="#table"]')) {
  link.closest("tr").dataset.table = Number(link.hash.slice(-2));
}
add(byId("README-scorecard").nextElementSibling, "span", {}, " Click elsewhere in a row to list its cells in the finder.");
for (const table of document.querySelectorAll("#README table, #claims table")) {
  table.className = "cards";
  for (const td of table.querySelectorAll("td")) td.dataset.label = table.rows[0].cells[td.cellIndex].textContent;
}
addEventListener("hashchange", showSection);
showSection();
for (const type of ["click", "keyup"]) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest("a, [data-cell], [data-table]");
    if (!target || (type === "keyup" && event.key !== " ")) return;
    const cell = cells[target.dataset.cell];
    if (target.dataset.table) find(target.dataset);
    else if (cell && !target.closest("#finder")) find(cell);
    if (cell) openCell(cell);
  });
}
