// The buttons under each chart and table.
(function () {
  const app = (window.clusterepi ??= {});

  // An apostrophe keeps a spreadsheet from running text as a formula.
  function csvCell(value) {
    if (typeof value !== "string") return value ?? "";
    const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  const fileName = (card) => `clusterepi-${app.study()?.request?.analysis}-${card.dataset.name}`;
  const saveImage = (card, format) =>
    Plotly.downloadImage(card.querySelector(".js-plotly-plot"), {
      format,
      filename: fileName(card),
      width: 800,
      height: 520,
      scale: format === "png" ? 2 : 1,
    });

  const actions = {
    table(card, button) {
      button.ariaExpanded = String(card.querySelector(".data-table").toggleAttribute("data-open"));
    },
    csv(card) {
      const { columns, rows } = JSON.parse(card.querySelector(".data-table").dataset.table);
      const text = [columns, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
      const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
      Object.assign(document.createElement("a"), { href, download: `${fileName(card)}.csv` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
    png: (card) => saveImage(card, "png"),
    svg: (card) => saveImage(card, "svg"),
    async link(card, button) {
      try {
        await navigator.clipboard.writeText(location.href);
        button.textContent = "Link copied";
        setTimeout(() => (button.textContent = "Copy link"), 2000);
      } catch {
        prompt("Copy this link:", location.href); // Without HTTPS, pages get no clipboard.
      }
    },
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("button[data-action]");
    if (button) actions[button.dataset.action]?.(button.closest(".card"), button);
  });

  app.markChosen = function (T) {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      if (plot.layout?.shapes?.[0]?.name === "chosen") Plotly.relayout(plot, { "shapes[0].x0": T, "shapes[0].x1": T });
    }
  };
})();
