// A result's folds. Those that are open are a field of the study, so that a link keeps them and a job can skip the rest.
(function () {
  const app = (window.clusterepi ??= {});
  const FIELD = { field: "open" };
  const opened = () => new Set(window.dash_component_api.getLayout(FIELD).props.value.split(",").filter(Boolean));
  const setOpen = (names) => window.dash_clientside.set_props(FIELD, { value: [...names].join(",") });

  document.addEventListener("click", (event) => {
    const name = event.target.closest?.("button[data-fold]")?.dataset.fold;
    if (!name) return;
    const names = opened();
    if (!names.delete(name)) names.add(name);
    setOpen(names);
  });

  // Returns whether any is still shut on the page.
  app.openEveryFold = function () {
    const shut = [...document.querySelectorAll('[data-fold][aria-expanded="false"]')].map((button) => button.dataset.fold);
    const names = opened();
    if (shut.some((name) => !names.has(name))) setOpen(new Set([...names, ...shut]));
    return shut.length > 0;
  };
})();
