// The map and the scatter plots, in which each mark leads to its cell.
function addMark(svg, tag, cell, place) {
  const mark = add(svg, tag, { ...place, fill: cell.colour, "data-href": address(cell) });
  add(mark, "title", {}, `${title(cell)}: ${verdict(cell)}`);
}

function drawLegend(picture, shown) {
  const legend = add(picture, "p");
  for (const [kind, label] of data.legend.filter(([kind]) => shown.some((cell) => cell.colour === data.colours[kind]))) {
    const entry = add(legend, "span", { class: "key" });
    add(entry, "span", { class: "swatch", style: `background: ${data.colours[kind]}` });
    entry.append(label);
  }
}

function drawMap() {
  add(byId("map"), "p", { class: "screen" }, "Click a bar to see that cell's runs.");
  drawLegend(byId("map"), distinct);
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

// The misses come last, so that no match hides one.
const scattered = ["reproduced", "close", "differs"].flatMap((kind) =>
  distinct.filter((cell) => cell.verdict === kind).map((cell) => ({ ...cell, colour: data.colours[kind] })));

function drawScatter(indicator, share, ticks) {
  const svg = add(byId("scatter"), "svg", { viewBox: "0 0 412 270", role: "img", "aria-label": `Mean ${indicator}` });
  const x = (value) => 55 + 330 * share(value);
  const y = (value) => 225 - 210 * share(value);
  add(svg, "path", { d: "M55 15V225H385M55 225L385 15", fill: "none", stroke: "#999" });
  for (const tick of ticks) {
    add(svg, "text", { x: x(tick), y: 240, "text-anchor": "middle" }, tick);
    add(svg, "text", { x: 50, y: y(tick) + 3, "text-anchor": "end" }, tick);
  }
  add(svg, "text", { x: 220, y: 260, "text-anchor": "middle" }, `Published mean ${indicator}`);
  add(svg, "text", { transform: "translate(10 120) rotate(-90)", "text-anchor": "middle" }, `Our mean ${indicator}`);
  for (const cell of scattered.filter((c) => c.indicator === indicator)) {
    addMark(svg, "circle", cell, { cx: x(Number(cell.published_mean)), cy: y(cell.mean), r: 2.4 });
  }
}

drawMap();
drawLegend(byId("scatter"), scattered);
drawScatter("IGD", (value) => (Math.log10(value) + 3) / 8, [0.001, 0.1, 10, 1000, 100000]);
drawScatter("HV", (value) => value, [0, 0.25, 0.5, 0.75, 1]);
