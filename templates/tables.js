// Sorting for <table class="sortable"> and a filter on each column of <table class="filterable">.
// A column whose heading has the class "num" holds numbers; a cell's data-value overrides its text.
// A table that holds only the first rows of a longer list gives its length as data-total.
// A "reveal" event on a row shows it, even if it is past the rows that a long table starts with.
// The table gets a "rows" event whenever the rows that are shown change.
(() => {
  "use strict";

  const FIRST_ROWS = 300;
  const collator = new Intl.Collator("en", { numeric: true });
  const toNumber = (text) => parseFloat(text.replaceAll(",", ""));
  const valueOf = (cell) => cell.dataset.value ?? cell.textContent.trim();
  const folded = (text) => text.normalize("NFKC").toLowerCase();
  const isNumeric = (heading) => heading.classList.contains("num");
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // Cells without a number, such as a time-out, come last in either order.
  function sorted(rows, heading, sign) {
    const keyed = rows.map((row) => {
      const text = valueOf(row.cells[heading.cellIndex]);
      return { row, text, number: isNumeric(heading) ? toNumber(text) : NaN };
    });
    keyed.sort(
      (a, b) =>
        isNaN(a.number) - isNaN(b.number) ||
        sign * (isNaN(a.number) ? collator.compare(a.text, b.text) : a.number - b.number),
    );
    return keyed.map(({ row }) => row);
  }

  // A whole value wins over a part of one, so "N1" does not find N12, nor "cw" ccw.
  function matcher(rows, heading, typed) {
    const query = folded(typed.trim());
    const text = (row) => folded(valueOf(row.cells[heading.cellIndex]));
    const comparison = isNumeric(heading) && query.match(/^([<>]?)(=?)\s*(-?[\d,]*\.?\d+)$/);
    if (comparison) {
      const [, side, orEqual, digits] = comparison;
      const limit = toNumber(digits);
      return (row) => {
        const number = toNumber(text(row));
        if (number === limit) return !side || Boolean(orEqual);
        return side === "<" ? number < limit : side === ">" && number > limit;
      };
    }
    const isWhole = (row) => text(row).split(" › ").includes(query);
    return rows.some(isWhole) ? isWhole : (row) => text(row).includes(query);
  }

  function addSorting(table, headings, changed) {
    const body = table.tBodies[0];
    const original = [...body.rows];
    for (const heading of headings) {
      const button = make("button", { type: "button" });
      button.append(...heading.childNodes);
      heading.append(button);
      button.addEventListener("click", () => {
        const order = { ascending: "descending", descending: null, none: "ascending" }[
          heading.getAttribute("aria-sort") ?? "none"
        ];
        for (const other of headings) other.removeAttribute("aria-sort");
        if (order) heading.setAttribute("aria-sort", order);
        const rows = order ? sorted(original, heading, order === "ascending" ? 1 : -1) : original;
        body.replaceChildren();
        for (const row of rows) body.append(row);
        changed();
      });
    }
  }

  function addFilters(table, headings) {
    const filters = Object.assign(table.tHead.insertRow(), { className: "filters" });
    const inputs = headings.map((heading) => {
      const input = make("input", { type: "search", size: 1, placeholder: "Filter", dir: "auto" });
      input.setAttribute("aria-label", `Filter by ${heading.textContent.trim()}`);
      if (isNumeric(heading)) input.title = "A number, or a comparison such as <8 or >=12";
      return filters.insertCell().appendChild(input);
    });
    const count = make("span", { role: "status" });
    const showAll = make("button", { type: "button", textContent: "Show all" });
    const line = make("p", { className: "row-count" });
    line.append(count, showAll);
    (table.closest(".scroll") ?? table).before(line);

    let most = FIRST_ROWS;
    function show(limit = most) {
      const rows = [...table.tBodies[0].rows];
      const active = [...inputs.entries()].filter(([, input]) => input.value.trim());
      const tests = active.map(([column, input]) => matcher(rows, headings[column], input.value));
      let found = 0;
      for (const row of rows) row.hidden = !tests.every((test) => test(row)) || ++found > limit;
      const total = Number(table.dataset.total ?? rows.length);
      const [some, held, all] = [found, rows.length, total].map((n) => n.toLocaleString("en"));
      const scope = total > rows.length ? `the first ${held} of ${all}` : null;
      const terms = active.map(([k, input]) => `${headings[k].textContent.trim()} ${input.value}`);
      count.textContent = terms.length
        ? `${some} of ${scope ?? all} with ${terms.join(", ")}`
        : (scope ?? `${all} in all`);
      if (found > limit) count.append(`; ${limit.toLocaleString("en")} shown`);
      showAll.hidden = found <= limit;
      table.dispatchEvent(new Event("rows"));
    }

    filters.addEventListener("input", () => show());
    showAll.addEventListener("click", () => show((most = Infinity)));
    table.addEventListener("reveal", ({ target }) => {
      const needed = FIRST_ROWS * Math.ceil((target.sectionRowIndex + 1) / FIRST_ROWS);
      if (target.hidden) show((most = Math.max(most, needed)));
    });
    addEventListener("beforeprint", () => show(Infinity));
    addEventListener("afterprint", () => show());
    show();
    return show;
  }

  for (const table of document.querySelectorAll("table.sortable, table.filterable")) {
    const headings = [...table.tHead.rows[0].cells];
    const show = table.matches(".filterable") ? addFilters(table, headings) : () => {};
    if (table.matches(".sortable")) addSorting(table, headings, show);
  }
})();
