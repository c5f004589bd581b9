// What the tables and figures of the Markdown pages gain in a browser.
const texts = (row) => [...row.cells].map((cell) => cell.textContent);

function linkToCell(element, cell) {
  const link = document.createElement("a");
  link.href = address(cell);
  link.append(...element.childNodes);
  element.append(link);
}

// Each row of the paper takes three lines here: the paper's entry, ours, and the gap.
function linkEntries(table, number) {
  const header = texts(table.rows[0]);
  let row;
  for (const line of table.tBodies[0].rows) {
    const [problem, M, D, label] = texts(line);
    if (label === "paper") row = { table: number, problem, M, D };
    header.forEach((algorithm, k) => {
      const cell = byAddress.get(address({ ...row, algorithm }));
      if (!cell) return;
      line.cells[k].dataset.href = address(cell);
      if (label === "ours") linkToCell(line.cells[k], cell);
    });
  }
}

// For a table whose lines each name a cell. `belongs` tells it from its namesakes in other tables.
function linkLines(table, belongs) {
  for (const line of table.tBodies[0].rows) {
    const [algorithm, problem, M, D, fifth] = texts(line);
    const named = distinct.filter((c) => c.algorithm === algorithm && c.problem === problem);
    linkToCell(line.cells[0], named.find((c) => c.M === Number(M) && c.D === Number(D) && belongs(c, fifth)));
  }
}

for (const table of all("section:not(#finder) table")) {
  const page = table.closest("section").id;
  const number = page.startsWith("table") && Number(page.slice(-2));
  const header = texts(table.rows[0]);
  if (number && header[0] === "Problem") {
    table.className = "entries";
    linkEntries(table, number);
    add(table.parentElement.previousElementSibling, "span", { class: "screen" }, " Click an entry to see its runs.");
  } else if (header.slice(0, 4).join() === "Algorithm,Problem,M,D") {
    const indicator = (fifth) => (page === "counts" ? "HV" : fifth);
    linkLines(table, (cell, fifth) => (number ? cell.table === number : cell.indicator === indicator(fifth)));
  }
  // On a phone, a table of sentences becomes cards. One of numbers keeps its columns.
  const isWordy = all("td", table).some((cell) => cell.textContent.length > 44);
  if (page === "README" ? header[1] !== "Published" : isWordy && ["claims", "counts"].includes(page)) {
    table.className = "cards";
    for (const td of all("td", table)) td.dataset.label = header[td.cellIndex];
  }
}

for (const link of all('#README td:first-child a[href^="#table"]')) {
  const row = link.closest("tr");
  row.dataset.href = `#finder/${Number(link.hash.slice(-2))}`;
  row.tabIndex = 0;
  for (const cell of row.cells) {
    const kind = { "✓": "exact", "≈": "within", "✗": "beyond" }[cell.textContent.at(-1)];
    if (kind) cell.className = kind;
  }
}
add(byId("README-scorecard").nextElementSibling, "span", { class: "screen" }, " Click a row of the tables below to list its cells.");

// The leading columns that name a row stay in view while the rest of a wide table scrolls.
function pinLabels(table) {
  const header = [...table.rows[0].cells];
  const isLabel = (cell) => ["Table", "Algorithm", "Baseline", "In", "Problem", "M", "D", ""].includes(cell.textContent);
  const count = Math.max(1, header.findIndex((cell) => !isLabel(cell)));
  const columns = header.slice(0, count).map((_, k) => [...table.rows].map((row) => row.cells[k]));
  for (const cell of columns.flat()) cell.classList.add("label");
  let left = 0;
  for (const column of columns) {
    const width = column[0].getBoundingClientRect().width;
    for (const cell of column) cell.style.left = `${left}px`;
    left += width;
  }
}

// A box scrolls only if its table is too wide, as a header cannot stick to the page from inside one.
function markWideTables(section) {
  for (const box of all(".wide", section)) {
    const isTooWide = box.firstElementChild.getBoundingClientRect().width > box.offsetWidth + 1;
    box.classList.toggle("scrolls", isTooWide);
    box.previousElementSibling.hidden = !isTooWide;
    if (isTooWide && box.firstElementChild.rows) pinLabels(box.firstElementChild);
  }
}
for (const box of all(".wide")) box.before(add(box, "p", { class: "hint screen" }, "Scroll sideways for more →"));

const figures = new Map(all("button.figure").map((button, k) => [(button.dataset.href = `#figure/${k + 1}`), button]));

function enlarge(figure) {
  byId("enlarged-body").replaceChildren(figure.firstElementChild.cloneNode());
  if (!byId("enlarged").open) byId("enlarged").showModal();
}
