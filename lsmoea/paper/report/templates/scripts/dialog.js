// A cell's dialog: its verdicts, its runs, and how to make them again.
function drawRuns(parent, cell) {
  const [mean, sd] = [Number(cell.published_mean), Number(cell.published_sd)];
  const values = cell.values.map(Number);
  const low = Math.min(mean - sd, ...values);
  const high = Math.max(mean + sd, ...values);
  const span = Math.max(high - low, 1e-4 * Math.abs(mean)) || 1;
  const start = (low + high - span) / 2;
  const width = Math.min(620, innerWidth - 50); // so that a phone does not shrink the labels
  const x = (value) => 80 + ((width - 115) * (value - start)) / span;
  const svg = add(parent, "svg", { viewBox: `0 0 ${width} 140`, role: "img", "aria-label": "Our runs" });
  add(svg, "text", { x: 0, y: 32 }, "Paper ± sd");
  add(svg, "rect", { x: x(mean - sd), y: 18, width: x(mean + sd) - x(mean - sd), height: 20, fill: "#ddd" });
  add(svg, "path", { d: `M${x(mean)} 10V46`, stroke: "#000", "stroke-width": 2 });
  add(svg, "text", { x: 0, y: 84 }, "Our runs");
  values.forEach((value, k) => {
    const look = { r: 3.5, fill: data.colours.reproduced, opacity: 0.7 };
    const dot = add(svg, "circle", { cx: x(value), cy: 68 + 6 * (k % 5), ...look });
    add(dot, "title", {}, `Seed ${cell.seeds[k]}: ${value}`);
  });
  if (cell.runs) add(svg, "path", { d: `M${x(cell.mean)} 58V102`, stroke: "#000", "stroke-width": 2 });
  add(svg, "path", { d: `M80 115H${x(start + span)}`, stroke: "#999" });
  for (const part of width < 500 ? [0, 0.5, 1] : [0, 0.25, 0.5, 0.75, 1]) {
    const value = start + part * span;
    add(svg, "text", { x: x(value), y: 132, "text-anchor": "middle" }, value.toPrecision(5));
  }
}

// The values are text, with as many digits as it takes to check the marks of their row.
function listRuns(parent, cell, id) {
  add(parent, "h4", {}, `${cell.indicator} of ${cell.algorithm} by seed, with the mean ${cell.exact_mean}`);
  const list = add(parent, "ul", { id, class: "runs", style: `columns: ${cell.values[0].length + 10}ch` });
  cell.values.forEach((value, k) => {
    const item = add(list, "li");
    add(item, "span", {}, `Seed ${cell.seeds[k]}:`);
    item.append(` ${value}`);
  });
}

function showCommand(parent, cell) {
  const caveat = data.partial ? " They are this study's only if it kept the paper's settings and seeds." : "";
  const origin = "lsmoea is the Python project that made this report, and its repository has this file in paper_check/. " +
    "In the top folder of that repository, with Python 3.15, the first line below installs it. " +
    "The second makes the archived runs of this cell again, and says whether their fronts are identical. Add -s and a seed for one run.";
  add(parent, "h4", {}, "Make these runs again");
  add(parent, "p", {}, origin + caveat);
  const flags = `-a ${cell.algorithm} -p ${cell.problem} -M ${cell.M} -D ${cell.D} -n ${data.archived_runs}`;
  add(add(parent, "pre"), "code", {}, `pip install .\nlsmoea replay ${flags}`);
}

function markInWords(cell) {
  const ours = cell.mark ? `ours is ${cell.mark} (p = ${cell.p?.toPrecision(2) ?? 1} in the rank-sum test)` : "we have none";
  const words = `Mark: ${cell.mark_verdict}. The paper prints ${cell.published_mark} against LSMOEA-DVS, and ${ours}.`;
  if (!cell.ranks_oppose) return words;
  const pairs = `${Math.round(100 * cell.a12)}% of the pairs of runs, with ties as a half`;
  return `${words} Our sign comes from the means, and the ranks point the other way: ${cell.algorithm} is better in ${pairs}.`;
}

function openCell(cell) {
  const body = byId("detail-body");
  byId("detail-title").textContent = `Table ${cell.table}: ${title(cell)}`;
  body.replaceChildren();
  add(body, "p", {}, `Paper: ${printed(cell)}`);
  add(body, "p", {}, cell.runs ? `Ours, ${cell.runs} runs: ${cell.text}` : "Not run.");
  const margin = cell.margin === null ? "" : ` Chance explains a gap of up to ${cell.margin.toExponential(2)}.`;
  add(body, "p", {}, `Mean: ${verdict(cell)}.${margin}`);
  if (cell.published_mark) add(body, "p", {}, markInWords(cell));
  if (cell.erratum) add(body, "p", {}, `Why we suspect a misprint: ${cell.erratum}`);
  drawRuns(body, cell);
  if (cell.runs) listRuns(body, cell, "runs");
  if (cell.mark) listRuns(body, byAddress.get(address({ ...cell, algorithm: "LSMOEA-DVS" })), "rival-runs");
  if (cell.runs) showCommand(body, cell);
  add(body, "a", { href: `#${tablePage(cell.table)}` }, `All of Table ${cell.table}`);
  if (!byId("detail").open) byId("detail").showModal();
  byId("detail").scrollTop = 0;
}
