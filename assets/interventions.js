// A preset replaces the strategies in the address, and keeps the network and the disease.
(function () {
  const app = (window.clusterepi ??= {});
  const isStrategy = ([name]) => /^(s[1-4]_|compare_|strategies$|together$)/.test(name);
  const strategies = (query) => String([...new URLSearchParams(query)].filter(isStrategy).sort());

  app.markPresets = function () {
    const query = app.study()?.query;
    for (const button of document.querySelectorAll("[data-preset]")) {
      button.ariaPressed = String(Boolean(query) && strategies(query) === strategies(button.dataset.preset));
    }
  };

  document.addEventListener("click", (event) => {
    const preset = event.target.closest?.("[data-preset]")?.dataset.preset;
    if (preset === undefined) return;
    const kept = [...new URLSearchParams(app.query())].filter((pair) => !isStrategy(pair));
    app.visit(`${location.pathname}?${new URLSearchParams([...kept, ...new URLSearchParams(preset)])}`);
  });
})();
