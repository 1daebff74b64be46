// The browser's half of the form: typing, errors, pickers of the network's names, and controls among the results.
(function () {
  const app = (window.clusterepi ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const ASK_PAUSE = 250;

  // A fact is a list of names, or holds one.
  const namesIn = (fact) => fact?.names ?? fact ?? [];
  const isThere = (fact) => Boolean(Array.isArray(fact) ? fact.length : fact);

  app.suitControls = function (facts) {
    for (const part of document.querySelectorAll("[data-needs]")) part.toggleAttribute("data-met", isThere(facts[part.dataset.needs]));
    for (const place of document.querySelectorAll("[data-options-from]")) {
      const id = { field: place.closest(".field").dataset.field };
      const { value, data: before } = window.dash_component_api.getLayout(id).props;
      const fixed = JSON.parse(place.dataset.options);
      const names = new Set([...namesIn(facts[place.dataset.optionsFrom]), ...[value].flat().filter(Boolean)]);
      for (const option of fixed) names.delete(option.value);
      const data = [...fixed, ...Array.from(names, (name) => ({ value: name, label: name }))];
      if (JSON.stringify(data) !== JSON.stringify(before)) set(id, { data });
    }
  };

  app.markRows = function ({ unused = [], errors = {} }) {
    for (const row of document.querySelectorAll(".field")) {
      const [name, message] = [row.dataset.field, row.querySelector(":scope > .field-error")];
      if (row.hidden !== unused.includes(name)) row.hidden = !row.hidden;
      if (message.textContent === (errors[name] ?? "")) continue;
      message.textContent = errors[name] ?? "";
      if (!errors[name]) continue;
      for (let fold = row.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
      row.closest(".controls")?.querySelector(".controls-toggle").setAttribute("aria-expanded", "true");
    }
  };

  // Every part of a decimal such as 0.025 is near the whole, so it can be tried at once. Other text may be half typed.
  const pauseAfter = (text) => (/^\d*\.\d*[1-9]$/.test(text) ? 10 : /^\d+$/.test(text) && Number(text) ? 450 : 800);

  document.addEventListener("input", ({ target: box }) => {
    if (!box.matches('.mantine-TextInput-input[id^="{\\"field"], .mantine-Textarea-input[id^="{\\"field"]')) return;
    clearTimeout(box.pause);
    box.pause = setTimeout(() => box.isConnected && set(JSON.parse(box.id), { value: box.value }), pauseAfter(box.value));
  });

  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("button[data-sets]");
    if (button) set({ field: button.dataset.sets }, { value: button.value });
  });

  // A bad number is stopped here: an invalid study has no results, and so no box in which to correct it.
  function makeBox(place) {
    const box = Object.assign(document.createElement("input"), { type: "number", required: true });
    let pause;
    box.oninput = () => {
      clearTimeout(pause);
      if (box.checkValidity()) pause = setTimeout(set, ASK_PAUSE, { field: box.name }, { value: String(box.valueAsNumber) });
    };
    box.onchange = () => box.reportValidity();
    place.append(box);
    return box;
  }

  new MutationObserver(() => {
    for (const place of document.querySelectorAll("[data-ask]")) {
      if (place.filledFrom === place.dataset.ask) continue;
      place.filledFrom = place.dataset.ask;
      const { field, value, label, least, most } = JSON.parse(place.dataset.ask);
      const box = Object.assign(place.firstChild ?? makeBox(place), { name: field, ariaLabel: label, min: least, max: most });
      if (box !== document.activeElement) box.value = value;
    }
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["data-ask"] });
})();
