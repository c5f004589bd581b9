// Addresses: #claims is a page, #claims-confirmed a heading, #finder/6 the cells of a table,
// #figure/1 an enlarged picture, and #cell/7/LSMOEA-DVS/WFG3/2/500 a cell. Each entry of the history
// remembers what was in view.
let page; // the visible section
let shownAddress = location.hash;

function remember() {
  if (location.hash !== shownAddress) return; // The view still belongs to the entry that was left.
  history.replaceState({ ...history.state, page: page.id, scroll: scrollY, filters: chosenFilters() }, "");
}

function showPage(section) {
  page = section;
  for (const one of all("section")) one.hidden = one !== page;
  markWideTables(page);
  for (const link of all("nav a")) link.ariaCurrent = link.hash === `#${page.id}` ? "page" : null;
  const tab = document.querySelector("nav [aria-current]");
  document.querySelector("nav").scrollLeft = tab.offsetLeft - innerWidth / 2 + tab.offsetWidth / 2;
}

function replaceAddress(address) {
  shownAddress = address;
  history.replaceState(history.state, "", address);
  remember();
}

function showAddress() {
  shownAddress = location.hash;
  const cell = byAddress.get(shownAddress);
  const figure = figures.get(shownAddress);
  const [path, query] = shownAddress.slice(1).split("?");
  const [id, table] = path.split("/");
  const saved = history.state;
  const wasOverPage = Boolean(document.querySelector("dialog[open]"));
  if (!figure) byId("enlarged").close();
  if (!cell) byId("detail").close();
  byId("unknown").hidden = id !== "cell" || Boolean(cell);
  if (saved) {
    showPage(byId(saved.page));
    if (JSON.stringify(saved.filters) !== JSON.stringify(chosenFilters())) listCells(saved.filters);
    scrollTo(0, saved.scroll);
  } else if ((cell || figure) && page) {
    history.replaceState({ overPage: !wasOverPage }, "");
  } else if (cell || figure) {
    showPage(figure?.closest("section") ?? byId(tablePage(cell.table)));
    page.querySelector(`[data-href="${shownAddress}"]`)?.scrollIntoView({ block: "center", inline: "center" });
  } else {
    const target = byId(id === "cell" ? "finder" : id) ?? byId("README");
    showPage(target.closest("section") ?? byId("README"));
    if (id === "finder") listCells(filtersIn(table ? { table } : query));
    if (target === page) scrollTo(0, 0);
    else target.scrollIntoView();
  }
  if (cell) openCell(cell);
  if (figure) enlarge(figure);
  remember();
}

// Closing a dialog leaves its address, for the page that lies under it.
function leaveDialog(event) {
  event.preventDefault();
  if (history.state.overPage) return history.back();
  replaceAddress(page.id === "finder" ? finderAddress() : `#${page.id}`);
  event.currentTarget.close();
}

function follow(event) {
  const target = event.target.closest("a, [data-href]");
  if (!target) return;
  remember();
  if (target.matches("a")) return;
  event.preventDefault();
  location.hash = target.dataset.href;
}

history.scrollRestoration = "manual";
addEventListener("hashchange", showAddress);
addEventListener("resize", () => markWideTables(page));
let pause;
addEventListener("scroll", () => {
  clearTimeout(pause);
  pause = setTimeout(remember, 150); // Browsers limit how often the history may be written.
});
document.addEventListener("click", (event) => {
  if (event.target.closest("a, svg, button") || getSelection().isCollapsed) follow(event);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" || event.key === " ") follow(event);
});
for (const dialog of all("dialog")) {
  dialog.addEventListener("cancel", leaveDialog);
  dialog.addEventListener("submit", leaveDialog);
}
showAddress();
