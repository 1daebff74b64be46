// The browser's half of the columns card: which file it shows, and the roles as the user changes them.
(function () {
  const app = (window.clusterepi ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const part = (id) => document.getElementById(id);
  const IDS = ["person", "other person"];
  const HELD_BY_ONE = [...IDS, "weight", "kind of place", "met"];
  const NESTING = [...IDS, "place"];

  let current = null; // The fields of the file on show, on the Network page.
  let offered = null; // Those of a new file, which goes first.
  let file = null; // Whichever the card is about.
  let mapping = null;
  let names = [];
  let lastPick = null; // Its column, and all the columns as they were before it.
  let takesFocus = false;

  function make(tag, props, ...children) {
    const element = Object.assign(document.createElement(tag), props);
    element.append(...children);
    return element;
  }

  const titleOf = (at) => mapping?.columns[at].name || names[at] || `column ${at + 1}`;
  const firstRowsOf = (fields) => fields && { ...fields, analysis: "reading", head_only: true };

  function show(fields) {
    if (JSON.stringify(fields) === JSON.stringify(file)) return;
    file = fields;
    set("columns-draft", { data: null });
    set("preview-request", { data: firstRowsOf(file) });
  }

  function changeFile() {
    part("columns").hidden = true;
    document.body.removeAttribute("data-new-file");
    part("columns").open = false;
    file = undefined;
    show(offered ?? current);
  }

  app.followFile = function (fields) {
    if (!current && !fields) return;
    const isSameFile = current && fields && current.upload === fields.upload && current.shared === fields.shared;
    current = fields;
    if (offered) return;
    if (isSameFile) show(current);
    else changeFile();
  };

  app.offerColumns = function (offer) {
    if (!offer && !offered) return;
    offered = offer?.fields ?? null;
    takesFocus = Boolean(offered);
    changeFile();
  };

  app.openColumns = () => (part("columns").open = true);
  app.pinnedOptions = () => part("columns").dataset.pins.split(" ");

  // A folded card costs no reading of the file.
  function sendDraft() {
    const card = part("columns");
    if (card.open && !card.hidden) set("columns-draft", { data: structuredClone({ file, mapping }) });
  }

  app.drawColumns = function (shown) {
    if (JSON.stringify(shown.request) !== JSON.stringify(firstRowsOf(file))) return;
    const card = part("columns");
    mapping = structuredClone(shown.mapping);
    names = shown.names;
    lastPick = null;
    part("columns-title").textContent = offered ? `Confirm the columns of ${shown.name}` : "The columns as read, to confirm or change";
    document.body.toggleAttribute("data-new-file", Boolean(offered));
    card.toggleAttribute("data-mapped", Boolean(mapping));
    drawRows(shown.rows);
    if (mapping) drawSettings();
    card.hidden = false;
    card.open ||= Boolean(offered || shown.needed);
    if (takesFocus) part("columns-title").focus();
    takesFocus = false;
    sendDraft();
  };

  function rolePicker(at) {
    const roles = Object.entries(JSON.parse(part("columns").dataset.roles));
    const options = roles.map(([role, label]) => new Option(label, role));
    return make("select", { ariaLabel: `Role of ${titleOf(at)}`, onchange: ({ target }) => giveRole(at, target.value) }, ...options);
  }

  function drawRows(rows) {
    const head = names.map((_, at) => make("th", { scope: "col" }, ...(mapping ? [rolePicker(at)] : []), titleOf(at)));
    const body = rows.map((row) => make("tr", {}, ...names.map((_, at) => make("td", {}, row[at] ?? ""))));
    const table = make("table", {}, make("thead", {}, make("tr", {}, ...head)), make("tbody", {}, ...body));
    part("columns-rows").replaceChildren(table);
    part("columns-rows").hidden = !names.length;
  }

  // The pickers are updated in place, so that the one in use keeps the focus.
  function drawSettings() {
    const table = part("columns-rows").firstChild;
    table.querySelectorAll("select").forEach((picker, at) => {
      picker.value = mapping.columns[at].role;
      for (const row of table.rows) row.cells[at].classList.toggle("used", picker.value !== "unused");
    });

    const place = part("columns-header-box");
    if (!place.firstChild) place.append(make("input", { type: "checkbox", onchange: ({ target }) => setHeader(target.checked) }));
    place.firstChild.checked = Boolean(mapping.header);
    place.parentElement.hidden = mapping.header === null;

    part("pair-weight").value = mapping.pair_weight ?? "";
    part("pair-weight").parentElement.hidden = mapping.columns.some(({ role }) => role === "weight");

    const nesting = [...names.keys()].filter((at) => NESTING.includes(mapping.columns[at].role));
    const fold = part("columns-within").parentElement;
    part("columns-within").replaceChildren(...nesting.map(withinPicker));
    fold.hidden = !nesting.length || names.length < 3;
    fold.open ||= nesting.some((at) => mapping.columns[at].within.length);
  }

  function withinPicker(at) {
    const column = mapping.columns[at];
    const choices = new Map([["", []]]);
    for (const outer of names.keys()) {
      const chain = [...mapping.columns[outer].within, outer];
      if (!chain.includes(at)) choices.set(chain.join(), chain);
    }
    choices.set(column.within.join(), column.within);
    const options = Array.from(choices, ([value, chain]) => new Option(chain.map(titleOf).join(" and ") || "nothing", value));
    const picker = make("select", { ariaLabel: `${titleOf(at)} lies within` }, ...options);
    picker.value = column.within.join();
    picker.onchange = () => {
      column.within = choices.get(picker.value);
      lastPick = null;
      sendDraft();
    };
    return make("label", {}, `${titleOf(at)} lies within`, picker);
  }

  function giveRole(at, role) {
    // Arrow keys pick every role on the way, so a role that was only passed goes back to its column.
    if (lastPick?.at !== at) lastPick = { at, before: mapping.columns };
    mapping.columns = structuredClone(lastPick.before);
    const hasPairs = mapping.columns.some((column, index) => column.role === "other person" && index !== at);
    if (HELD_BY_ONE.includes(role) || (role === "place" && hasPairs)) {
      const holders = mapping.columns.filter((column, index) => column.role === role && index !== at);
      for (const column of holders) Object.assign(column, { role: "unused", within: [] });
    }
    if (mapping.columns[at].role !== role) Object.assign(mapping.columns[at], { role, within: [] });
    drawSettings();
    sendDraft();
  }

  // The columns' names come or go with the header, so their roles are detected afresh.
  function setHeader(header) {
    const kept = Object.entries(file).filter(([name]) => !app.pinnedOptions().includes(name));
    show({ ...Object.fromEntries(kept), header });
  }

  document.addEventListener("change", ({ target }) => {
    if (target.id !== "pair-weight") return;
    mapping.pair_weight = target.value || null;
    sendDraft();
  });
  document.addEventListener("toggle", ({ target }) => target.id === "columns" && sendDraft(), true);
})();
