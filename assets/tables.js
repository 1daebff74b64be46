// Draws each ".data-table" from its data-table attribute, sortable and a page at a time.
(function () {
  const PAGE_ROWS = 50;
  const drawn = new WeakMap();
  const collator = new Intl.Collator("en", { numeric: true });
  const make = (tag, props = {}) => Object.assign(document.createElement(tag), props);

  function format(value) {
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (typeof value !== "number") return value ?? "";
    if (Math.abs(value) < 1e-4 && value) return value.toExponential(2);
    return value.toLocaleString("en", Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
  }

  function compare(a, b, direction) {
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
  }

  function draw(place) {
    const { title, columns, rows } = JSON.parse(place.dataset.table);
    const table = make("table");
    const scroll = make("div", { className: "table-scroll", tabIndex: 0, role: "group", ariaLabel: title });
    const more = make("button", { className: "action" });
    const head = table.createTHead().insertRow();
    const body = table.createTBody();
    const isText = columns.map((_, column) => rows.some((row) => typeof row[column] === "string"));

    function addRows() {
      for (const row of rows.slice(body.rows.length, body.rows.length + PAGE_ROWS)) {
        const cells = row.map((value, column) => make("td", { textContent: format(value), className: isText[column] ? "text" : "" }));
        body.insertRow().append(...cells);
      }
      more.textContent = `Show more (${format(rows.length - body.rows.length)} left)`;
      more.hidden = body.rows.length === rows.length;
    }

    columns.forEach((name, column) => {
      const cell = make("th", { scope: "col", className: isText[column] ? "text" : "" });
      const sort = () => {
        const direction = cell.ariaSort === "descending" ? 1 : -1;
        for (const other of head.cells) other.ariaSort = null;
        cell.ariaSort = direction > 0 ? "ascending" : "descending";
        rows.sort((a, b) => compare(a[column], b[column], direction));
        body.replaceChildren();
        addRows();
      };
      cell.append(make("button", { textContent: name, onclick: sort }));
      head.append(cell);
    });
    more.onclick = addRows;
    addRows();
    scroll.append(table);
    place.replaceChildren(scroll, more);
  }

  function drawVisible() {
    for (const place of document.querySelectorAll(".data-table")) {
      const folded = place.closest(".picture") && !place.hasAttribute("data-open");
      if (folded || drawn.get(place) === place.dataset.table) continue;
      drawn.set(place, place.dataset.table);
      draw(place);
    }
  }

  const watched = { childList: true, subtree: true, attributeFilter: ["data-table", "data-open"] };
  new MutationObserver(drawVisible).observe(document.documentElement, watched);
})();
