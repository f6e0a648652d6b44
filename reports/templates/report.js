"use strict";

const PAGE_SIZE = 50;
const embedded = (id) => JSON.parse(document.getElementById(id).textContent);

async function drawCharts() {
  const specs = embedded("specs");
  const options = { mode: "vega-lite", renderer: "svg", actions: false };
  for (const chart of document.querySelectorAll(".chart")) {
    await vegaEmbed(chart, specs[chart.dataset.figure], options);
    // Lets the browser paint the first charts while the later ones are drawn.
    await new Promise((resume) => setTimeout(resume));
  }
}

function connectTabs(view) {
  const tabs = [...view.querySelectorAll(".tabs button")];
  const figures = view.querySelectorAll("figure");
  for (const chosen of tabs) {
    chosen.onclick = () => tabs.forEach((tab, place) => {
      tab.setAttribute("aria-pressed", tab === chosen);
      figures[place].hidden = tab !== chosen;
    });
  }
}

function cellText(column, value) {
  if (value === null) return "";
  if (column === "seconds") return String(Number(value.toPrecision(3)));
  if (column === "peak_memory") return `${Math.round(value / 1e6).toLocaleString("en")} MB`;
  return String(value);
}

// Empty cells come last whichever way the column is sorted.
function ordering(place, direction) {
  const collator = new Intl.Collator("en", { numeric: true });
  const empty = (value) => value === null || value === "";
  return ({ [place]: a }, { [place]: b }) => {
    if (empty(a) || empty(b)) return empty(a) - empty(b);
    return direction * (typeof a === "number" ? a - b : collator.compare(a, b));
  };
}

function connectRuns(section) {
  const { columns, data } = embedded("rows");
  const [filter, previous, next, shown] = ["filter", "previous", "next", "shown"].map((id) => document.getElementById(id));
  const menus = [...section.querySelectorAll("select")].map((menu) => [menu, columns.indexOf(menu.dataset.column)]);
  const numeric = columns.map((_, place) => data.some((row) => typeof row[place] === "number"));
  let matches = data;
  let start = 0;

  function show(first) {
    start = first;
    const body = section.querySelector("tbody");
    body.replaceChildren();
    for (const row of matches.slice(start, start + PAGE_SIZE)) {
      const line = body.insertRow();
      line.classList.toggle("wrong", row[columns.indexOf("status")] === "wrong");
      row.forEach((value, place) => {
        const cell = line.insertCell();
        cell.textContent = cellText(columns[place], value);
        cell.classList.toggle("number", numeric[place]);
      });
    }
    const end = Math.min(start + PAGE_SIZE, matches.length);
    const [from, to, total] = [start + 1, end, matches.length].map((number) => number.toLocaleString("en"));
    shown.textContent = matches.length ? `${from} to ${to} of ${total}` : "No run matches";
    previous.disabled = start === 0;
    next.disabled = end === matches.length;
  }

  function select() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const chosen = menus.map(([menu, place]) => [menu.value, place]).filter(([value]) => value);
    matches = data.filter((row) => {
      row.text ??= row.filter((value) => typeof value === "string").join("\n").toLowerCase();
      return chosen.every(([value, place]) => row[place] === value) && words.every((word) => row.text.includes(word));
    });
    show(0);
  }

  function sortBy(heading, place) {
    const ascending = heading.getAttribute("aria-sort") !== "ascending";
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    data.sort(ordering(place, ascending ? 1 : -1));
    select();
  }

  columns.forEach((column, place) => {
    const heading = section.querySelector("thead tr").appendChild(document.createElement("th"));
    const button = heading.appendChild(document.createElement("button"));
    heading.classList.toggle("number", numeric[place]);
    button.textContent = column.replace("_", " ");
    button.onclick = () => sortBy(heading, place);
  });
  for (const [menu, place] of menus) {
    for (const value of new Set(data.map((row) => row[place]))) menu.add(new Option(value, value));
    menu.onchange = select;
  }
  filter.oninput = select;
  previous.onclick = () => show(start - PAGE_SIZE);
  next.onclick = () => show(start + PAGE_SIZE);
  show(0);
}

document.querySelectorAll(".view").forEach(connectTabs);
connectRuns(document.getElementById("runs"));
const chartsDrawn = drawCharts();
