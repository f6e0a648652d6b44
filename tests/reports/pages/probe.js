// Appended to report.html: uses the page as a reader would, and leaves what it saw in <pre id="seen">.
chartsDrawn.then(async () => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const heading = (name) => all("#runs th button").find((button) => button.textContent === name);
  const column = (name) => all("#runs tbody tr").map((row) => row.cells[heading(name).parentNode.cellIndex].textContent);
  const enter = (selector, value, event) => {
    const control = document.querySelector(selector);
    control.value = value;
    control.dispatchEvent(new Event(event));
  };
  const seen = { title: document.querySelector("h1").textContent, images: all("img").length, marks: {} };
  for (const chart of all(".chart")) seen.marks[chart.dataset.figure] = all(".role-mark path", chart).length;

  const cell = all('[data-figure="winners"] .mark-rect').at(-1).querySelector("path");
  for (const type of ["pointermove", "mousemove"]) cell.dispatchEvent(new MouseEvent(type, { bubbles: true }));
  await new Promise((resume) => setTimeout(resume, 100));
  seen.tooltip = document.getElementById("vg-tooltip-element")?.textContent;
  all("#runtime .tabs button")[1].click();
  seen.visibleAfterTab = document.querySelector("#runtime figure:not([hidden]) .chart").dataset.figure;

  seen.statuses = column("status");
  enter("#filter", "TIMEOUT jt", "input");
  seen.filtered = column("solver").map((solver, row) => [solver, column("status")[row]]);
  enter("#filter", "", "input");
  enter('[data-column="solver"]', column("solver")[0], "change");
  seen.chosen = column("solver");
  enter('[data-column="solver"]', "", "change");
  for (const order of ["ascending", "descending"]) {
    heading("seconds").click();
    seen[order] = column("seconds").map(Number);
  }

  seen.requests = performance.getEntriesByType("resource").length;
  document.body.innerHTML = '<pre id="seen"></pre>';
  document.getElementById("seen").textContent = JSON.stringify(seen);
  console.log("probe done");
});
