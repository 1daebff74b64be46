// The buttons that take a chart, a table, a paragraph or a link away.
(function () {
  const app = (window.clusterepi ??= {});
  const [WIDTH, LEAST_HEIGHT, MARGIN] = [800, 420, 20];
  const PRINT_SCALE = 3; // 2,400 pixels: 300 to the inch across a whole page.

  // An apostrophe keeps a spreadsheet from running text as a formula.
  function csvCell(value) {
    if (typeof value !== "string") return value ?? "";
    const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  const fileName = (card) => `clusterepi-${app.study()?.request?.analysis}-${card.dataset.name}`;

  function svg(tag, attributes, ...children) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  }

  function wrapped(text, font) {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
    const lines = [];
    for (const word of text.match(/\S{1,60}/g) ?? []) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && ruler.measureText(longer).width <= WIDTH - 2 * MARGIN) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  // The chart as a figure for a paper: with its title, key, reading and source, and without the page's cursor.
  async function standingAlone(card) {
    await app.plotly();
    const plot = card.querySelector(".plot");
    const { data, layout } = JSON.parse(plot.dataset.figure);
    layout.shapes = layout.shapes?.filter((shape) => shape.name !== "chosen");
    const size = { width: WIDTH - 2 * MARGIN, height: Math.max(LEAST_HEIGHT, plot.offsetHeight) };
    const drawn = await Plotly.toImage({ data, layout }, { format: "svg", imageDataOnly: true, ...size });
    const chart = new DOMParser().parseFromString(drawn, "image/svg+xml").documentElement;

    const parts = [svg("rect", { width: "100%", height: "100%", fill: "#fff" })];
    let y = MARGIN - 6;
    function write(text, weight, pixels, fill) {
      const attributes = { x: MARGIN, fill, "font-size": pixels, "font-weight": weight, "font-family": layout.font.family };
      for (const line of wrapped(text, `${weight} ${pixels}px ${layout.font.family}`)) {
        parts.push(svg("text", { ...attributes, y: (y += Math.round(1.4 * pixels)) }, line));
      }
    }
    write(card.querySelector("h2").textContent, 700, 18, "#1c232d");
    write(card.querySelector(".reading").textContent, 400, 13, "#39424e");
    parts.push(svg("g", { transform: `translate(${MARGIN} ${y + 12})` }, chart));
    y += size.height + 12;
    write(plot.dataset.key, 400, 11, "#555f6d");
    for (const line of document.querySelector(".origin").dataset.source.split("\n")) write(line, 400, 11, "#555f6d");
    const frame = { width: WIDTH, height: y + MARGIN, viewBox: `0 0 ${WIDTH} ${y + MARGIN}` };
    return `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(svg("svg", frame, ...parts)))}`;
  }

  async function inPixels(src) {
    const image = Object.assign(new Image(), { src });
    await image.decode();
    const size = { width: PRINT_SCALE * image.width, height: PRINT_SCALE * image.height };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
    return canvas.toDataURL("image/png");
  }

  const save = (href, download) => Object.assign(document.createElement("a"), { href, download }).click();

  async function copy(text, button) {
    try {
      await navigator.clipboard.writeText(text);
      button.setAttribute("data-copied", "");
      setTimeout(() => button.removeAttribute("data-copied"), 2000);
    } catch {
      prompt("Copy this:", text); // Without HTTPS, pages get no clipboard.
    }
  }

  const actions = {
    table(card, button) {
      button.ariaExpanded = String(card.querySelector(".data-table").toggleAttribute("data-open"));
    },
    csv(card) {
      const { columns, rows } = JSON.parse(card.querySelector(".data-table").dataset.table);
      const text = [columns, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
      const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
      save(href, `${fileName(card)}.csv`);
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
    png: async (card) => save(await inPixels(await standingAlone(card)), `${fileName(card)}.png`),
    svg: async (card) => save(await standingAlone(card), `${fileName(card)}.svg`),
    link: (card, button) => copy(location.href, button),
    methods: (card, button) => copy(card.querySelector(".methods").textContent, button),
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("button[data-action]");
    if (button) actions[button.dataset.action]?.(button.closest(".card"), button);
    const menu = document.querySelector(".menu[open]");
    if (menu && event.target !== menu.firstChild) shut(menu);
  });

  document.addEventListener("keydown", (event) => {
    const menu = document.querySelector(".menu[open]");
    if (menu && event.key === "Escape") shut(menu);
  });

  function shut(menu) {
    if (menu.contains(document.activeElement)) menu.firstChild.focus();
    menu.open = false;
  }
})();
