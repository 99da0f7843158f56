// Choosing, sorting and filtering rows, and the keys.

const body = document.querySelector("tbody");
const asWritten = [...body.rows];
const names = new Map(asWritten.map((row) => [row, row.querySelector(".name").textContent]));
const folded = (text) => text.normalize().toLowerCase();
const textOf = (row) => [...row.querySelectorAll(".name, .field")].map((cell) => cell.textContent).join(" ");
const texts = new Map(asWritten.map((row) => [row, folded(textOf(row))]));
const shownRows = () => [...body.rows].filter((row) => !row.hidden);
let chosen = null;

// The table is one stop for Tab: the chosen row's name.
function choose(row) {
  if (row === chosen) return;
  chosen?.removeAttribute("aria-current");
  chosen?.querySelector(".name").setAttribute("tabindex", -1);
  chosen = row;
  row?.setAttribute("aria-current", true);
  row?.querySelector(".name").setAttribute("tabindex", 0);
  viewer.open(row);
}

function move(distance) {
  const rows = shownRows();
  if (!rows.length) return;
  choose(rows[clamp(rows.indexOf(chosen) + distance, 0, rows.length - 1)]);
  chosen.scrollIntoView({ block: "nearest" });
  if (body.contains(document.activeElement)) chosen.querySelector(".name").focus({ preventScroll: true });
}

function filter() {
  const words = folded($("filter").value).split(/\s+/);
  const { state } = $("states").querySelector("[aria-pressed=true]").dataset;
  for (const [row, text] of texts) {
    row.hidden = (state && row.dataset.state !== state) || !words.every((word) => text.includes(word));
  }
  const rows = shownRows();
  $("nothing").hidden = rows.length > 0;
  if (!rows.includes(chosen)) choose(rows[0]);
}

// Rows with no score come last in either direction.
function sort(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  document.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const byName = heading.dataset.sort === "name";
  const compare = byName ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => (a > b) - (a < b);
  const keyOf = (row) => (byName ? names.get(row) : parseFloat(row.cells[heading.cellIndex].dataset.value));
  const keyed = asWritten.map((row) => [keyOf(row), row]);
  keyed.sort(([a], [b]) => Number.isNaN(a) - Number.isNaN(b) || sign * compare(a, b));
  body.replaceChildren(...keyed.map(([, row]) => row));
  $("scroller").scrollTop = 0;
}

function enlarge(wanted) {
  $("enlarge").setAttribute("aria-pressed", document.querySelector("main").classList.toggle("enlarged", wanted));
  chosen?.scrollIntoView({ block: "nearest" });
}

const press = (button) => () => $("viewer").hidden || button.click();
const KEYS = {
  j: () => move(1),
  k: () => move(-1),
  c: press($("change")),
  "+": press($("in")),
  "=": press($("in")),
  "-": press($("out")),
  0: press($("fit")),
  e: press($("enlarge")),
  "/": () => {
    enlarge(false);
    $("filter").select();
  },
  Escape: () => ($("about").open = false),
  ...Object.fromEntries([...$("views").children].map((button, n) => [n + 1, press(button)])),
};
const ROW_KEYS = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === $("filter")) {
    if (event.key !== "Enter") return;
    chosen?.querySelector(".name").focus();
  } else if (event.key in ROW_KEYS && (event.target === document.body || body.contains(event.target))) {
    move(ROW_KEYS[event.key]);
  } else if (event.key in KEYS) {
    KEYS[event.key]();
  } else {
    return;
  }
  event.preventDefault();
});
body.addEventListener("click", (event) => {
  const row = event.target.closest("tr");
  if (!row) return;
  choose(row);
  row.querySelector(".name").focus({ preventScroll: true });
});
for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => sort(heading));
for (const button of $("states").children) {
  button.addEventListener("click", () => {
    for (const other of $("states").children) other.setAttribute("aria-pressed", other === button);
    filter();
  });
}
$("enlarge").addEventListener("click", () => enlarge());
$("filter").addEventListener("input", filter);
filter();
