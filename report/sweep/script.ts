/** Runs in the browser. It only hides, orders and copies what the page already holds. */
export const SCRIPT = `
const body = document.querySelector("tbody");
const rows = [...body.rows];
const [search, statusChoice, shown] = ["search", "status", "shown"].map((id) => document.getElementById(id));
const bars = [...document.querySelectorAll(".status-bar")];
const headings = [...document.querySelectorAll("th")];
const panel = document.querySelector("dialog");

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/);
  for (const row of rows) {
    const text = [row.dataset.id, row.dataset.status, row.lastElementChild.textContent].join(" ").toLowerCase();
    const isChosen = statusChoice.value === "" || statusChoice.value === row.dataset.status;
    row.hidden = !isChosen || !words.every((word) => text.includes(word));
  }
  for (const bar of bars) bar.setAttribute("aria-pressed", bar.dataset.status === statusChoice.value);
  shown.value = rows.filter((row) => !row.hidden).length + " of " + rows.length;
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const { compare } = new Intl.Collator("en", { numeric: true });
  const keyed = rows.map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, key: "key" in cell.dataset ? Number(cell.dataset.key) : cell.textContent };
  });
  const order = (a, b) => (typeof a === "number" ? a - b : compare(a, b));
  keyed.sort((a, b) => (a.key === "") - (b.key === "") || sign * order(a.key, b.key));
  body.replaceChildren();
  for (const { row } of keyed) body.append(row);
}

function openFromAddress() {
  const row = rows.find((candidate) => "#" + encodeURIComponent(candidate.dataset.id) === location.hash);
  if (!row) return panel.close();
  panel.querySelector("article").replaceChildren(row.querySelector("template").content.cloneNode(true));
  if (!panel.open) panel.showModal();
  panel.scrollTop = 0;
}

search.addEventListener("input", filter);
statusChoice.addEventListener("change", filter);
for (const bar of bars) {
  bar.addEventListener("click", () => {
    statusChoice.value = statusChoice.value === bar.dataset.status ? "" : bar.dataset.status;
    filter();
  });
}
for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
body.addEventListener("click", ({ target }) => {
  const row = target.closest("tr");
  if (!row) return;
  location.hash = encodeURIComponent(row.dataset.id);
  openFromAddress();
});
panel.addEventListener("click", ({ target }) => target === panel && panel.close());
panel.addEventListener("close", () => panel.open || history.replaceState(null, "", location.href.split("#")[0]));
addEventListener("hashchange", openFromAddress);
filter();
openFromAddress();
`;
