// The table of factors and immunity by group. It edits one field, whose entries are name:susceptibility:infectiousness:immune.
(function () {
  const app = (window.clusterepi ??= {});
  const MOST_ROWS = 40;
  const PAUSE = 600;
  const COLUMNS = [
    { title: "Catches it", label: "Factor on the susceptibility of", sign: "×", placeholder: "1" },
    { title: "Spreads it", label: "Factor on the infectiousness of", sign: "×", placeholder: "1" },
    { title: "Immune, %", label: "Share immune among", sign: "", placeholder: "as all" },
  ];
  const made = (tag, props = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), props);
    element.append(...children);
    return element;
  };

  const isNumber = (text) => Boolean(text) && Number.isFinite(Number(text));
  const asPercentage = (share) => (isNumber(share) ? `${Number((100 * share).toPrecision(12))}%` : share);

  function parse(text) {
    const entries = (text ?? "").match(/\s*"(?:[^"]|"")*"|[^,]+/g) ?? [];
    return new Map(
      entries.map((entry) => {
        const parts = entry.trim().replace(/^"(.*)"$/s, (_, inner) => inner.replaceAll('""', '"')).split(":");
        const [susceptibility, infectiousness, immune] = parts.slice(-3);
        return [parts.slice(0, -3).join(":"), [susceptibility, infectiousness, asPercentage(immune)]];
      }),
    );
  }

  function written(place) {
    const entries = [...place.querySelectorAll("tbody tr")].flatMap((row) => {
      const parts = [...row.querySelectorAll("input")].map((box) => box.value.replaceAll(":", ";").trim());
      if (isNumber(parts[2])) parts[2] += "%";
      const entry = [row.firstChild.textContent, ...parts].join(":");
      return parts.some(Boolean) ? [/[",]/.test(entry) ? `"${entry.replaceAll('"', '""')}"` : entry] : [];
    });
    return entries.join(",");
  }

  function rowFor(name, parts) {
    const cells = COLUMNS.map(({ label, sign, placeholder }, column) =>
      made("td", {}, made("label", {}, sign, made("input", { value: parts?.[column] ?? "", placeholder, ariaLabel: `${label} ${name}` }))),
    );
    return made("tr", {}, made("th", { scope: "row", textContent: name, title: name }), ...cells);
  }

  app.drawGroupTable = function (groups, text) {
    const place = document.querySelector(".group-table");
    if (!place || place.contains(document.activeElement)) return;
    const given = parse(text);
    const names = [...new Set([...(groups?.names ?? []).slice(0, MOST_ROWS), ...given.keys()])];
    const head = made("tr", {}, made("th", { textContent: "Group" }), ...COLUMNS.map(({ title }) => made("th", { textContent: title })));
    const hint = "×0.5 halves every member's risk from a contact. 50% immune means that half of them cannot catch it at all.";
    const more = groups?.count > names.length ? ` These are ${names.length} of ${groups.count.toLocaleString("en")} groups.` : "";
    place.replaceChildren(
      made("table", {}, made("thead", {}, head), made("tbody", {}, ...names.map((name) => rowFor(name, given.get(name))))),
      made("p", { className: "hint", textContent: hint + more }),
    );
    const send = () => place.isConnected && window.dash_clientside.set_props({ field: "groups" }, { value: written(place) });
    place.oninput = () => {
      clearTimeout(place.pause);
      place.pause = setTimeout(send, PAUSE);
    };
    place.onchange = () => {
      clearTimeout(place.pause);
      send();
    };
  };
})();
