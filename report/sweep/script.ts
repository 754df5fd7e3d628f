/** The details of this many models make a few megabytes, which a browser reads at once. */
export const MODELS_PER_FILE = 2000;
/** Beside index.html. It holds 1.js, 2.js and so on: the details that the page itself has no room for. */
export const DETAILS_FOLDER = "index.files";

/** Runs in the browser. Names and notes enter the page as text; only the details, which are escaped, are markup. */
export const SCRIPT = `
const ROWS_AT_ONCE = 1000;
const byId = (id) => document.getElementById(id);
const [search, statusChoice, shown, more] = ["search", "status", "shown", "more"].map(byId);
const body = document.querySelector("tbody");
const bars = [...document.querySelectorAll(".status-bar")];
const headings = [...document.querySelectorAll("th")];
const panel = document.querySelector("dialog");

const { statuses, verdicts, cells } = JSON.parse(byId("rows").textContent);
const NON = verdicts.findIndex(([verdict]) => verdict === "non");
const rows = cells.map(([id, rank, states, counts, seconds, notes], index) => {
  const parameters = counts && counts.reduce((sum, count) => sum + count);
  const non = counts && counts[NON];
  const keys = [id, rank, states, parameters, non, parameters ? non / parameters : null, seconds, notes || null];
  return { index, id, status: statuses[rank], counts, notes, keys };
});
let chosen = rows;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function sharesOf(counts) {
  const parts = verdicts.map(([verdict, meaning], at) => ({ verdict, meaning, count: counts[at] })).filter(({ count }) => count);
  const title = parts.map(({ count, meaning }) => count + " " + meaning).join(", ");
  const pieces = parts.map(({ verdict, count }) => Object.assign(element("i", "verdict-" + verdict), { style: "flex:" + count }));
  return Object.assign(element("span", "shares", ...pieces), { title, role: "img", ariaLabel: title });
}

function drawRow({ id, status, counts, notes, keys }) {
  const row = element("tr", "",
    element("td", "", element("button", "open", id)),
    element("td", "", element("span", "mark is-" + status, status)),
    ...keys.slice(2, 5).map((count) => element("td", "number", count ?? "")),
    element("td", "", keys[3] ? sharesOf(counts) : ""),
    element("td", "number", keys[6]?.toFixed(2) ?? ""),
    element("td", "reason", notes));
  row.dataset.id = id;
  return row;
}

function drawMore() {
  body.append(...chosen.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE).map(drawRow));
  more.hidden = body.rows.length === chosen.length;
}

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/);
  chosen = rows.filter((row) => {
    row.text ??= [row.id, row.status, row.notes].join(" ").toLowerCase();
    return (statusChoice.value === "" || statusChoice.value === row.status) && words.every((word) => row.text.includes(word));
  });
  for (const bar of bars) bar.setAttribute("aria-pressed", bar.dataset.status === statusChoice.value);
  shown.value = [chosen, rows].map(({ length }) => length.toLocaleString("en-US")).join(" of ");
  body.replaceChildren();
  drawMore();
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const { compare } = new Intl.Collator("en", { numeric: true });
  const column = heading.cellIndex;
  const emptyLast = (a, b) => (a === null || b === null ? (a === null) - (b === null) : sign * (typeof a === "number" ? a - b : compare(a, b)));
  rows.sort((a, b) => emptyLast(a.keys[column], b.keys[column]) || a.index - b.index);
  filter();
}

// A page on disk may not fetch a file, but it may load a script. Each one fills its place in this list.
window.details = [JSON.parse(byId("details").textContent)];
async function detailsOf({ index }) {
  const file = Math.floor(index / ${MODELS_PER_FILE});
  const src = "${DETAILS_FOLDER}/" + file + ".js";
  if (!details[file]) {
    await new Promise((done) => document.head.append(Object.assign(element("script", ""), { src, onload: done, onerror: done })));
  }
  return details[file]?.[index % ${MODELS_PER_FILE}] ?? "<p>This model's result is in " + src + ", which is not beside this page.</p>";
}

async function openFromAddress() {
  const { hash } = location;
  const row = hash && rows.find(({ id }) => "#" + encodeURIComponent(id) === hash);
  if (!row) return panel.close();
  const markup = await detailsOf(row);
  if (hash !== location.hash) return;
  panel.querySelector("article").innerHTML = markup;
  if (!panel.open) panel.showModal();
  panel.scrollTop = 0;
}

search.addEventListener("input", filter);
statusChoice.addEventListener("change", filter);
more.addEventListener("click", drawMore);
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
