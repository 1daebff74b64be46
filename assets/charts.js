// Draws each ".plot" from its data-figure attribute: at once if it is in sight, and the rest while the page is idle.
(function () {
  const app = (window.clusterepi ??= {});
  const IDLE_PAUSE = 400;
  const NARROW = 380; // Pixels, below which lettering is kept small.
  const plots = document.getElementsByClassName("plot");
  const sources = new WeakMap();
  let loading, idle, frame;

  app.plotly = function () {
    loading ??= new Promise((loaded) => {
      const onerror = () => (loading = null); // The next result tries again.
      document.head.append(Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL, onload: loaded, onerror }));
    });
    return loading;
  };

  const waiting = () => [...plots].filter((plot) => !plot.hasAttribute("data-drawn") && plot.offsetWidth);

  function inSight(plot) {
    const { top, bottom } = plot.getBoundingClientRect();
    return top < innerHeight && bottom > 0;
  }

  function draw(plot) {
    const narrow = plot.offsetWidth < NARROW;
    const figure = JSON.parse(plot.dataset.figure, (key, value) => (narrow && key === "font" && value.size > 12 ? { ...value, size: 12 } : value));
    const cursor = figure.layout.shapes?.[0];
    if (cursor?.name === "chosen" && plot.chosen !== undefined) cursor.x0 = cursor.x1 = plot.chosen;
    for (const trace of figure.data) if (trace.meta === "keyed on the page") trace.showlegend = false;
    Object.assign(figure.layout, { width: plot.offsetWidth, height: plot.offsetHeight });
    if (matchMedia("(pointer: coarse)").matches) figure.layout.dragmode = false; // A swipe scrolls the page.
    plot.setAttribute("data-drawn", "");
    Plotly.react(plot, figure);
  }

  function drawInSight() {
    if (!window.Plotly) return plots.length && app.plotly().then(drawInSight);
    waiting().filter(inSight).forEach(draw);
    clearTimeout(idle);
    idle = setTimeout(drawNext, IDLE_PAUSE);
  }

  // A running job needs the processor more than a chart that is about to change.
  function drawNext() {
    const [plot] = waiting();
    if (!plot) return;
    const busy = plot.closest(".stale, .partial");
    if (!busy) draw(plot);
    idle = setTimeout(drawNext, busy ? IDLE_PAUSE : 30);
  }

  const resized = new ResizeObserver((changes) => {
    for (const { target: plot } of changes) {
      if (!plot.isConnected) {
        resized.unobserve(plot);
        window.Plotly?.purge(plot);
      } else if (plot.layout?.width !== plot.offsetWidth || plot.layout?.height !== plot.offsetHeight) {
        plot.removeAttribute("data-drawn");
      }
    }
    requestAnimationFrame(drawInSight);
  });

  new MutationObserver(() => {
    const changed = [...plots].filter((plot) => sources.get(plot) !== plot.dataset.figure);
    for (const plot of changed) {
      sources.set(plot, plot.dataset.figure);
      plot.chosen = undefined;
      plot.removeAttribute("data-drawn");
      resized.observe(plot);
    }
    if (changed.length) drawInSight();
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["data-figure"] });

  window.addEventListener("scroll", drawInSight, { passive: true });
  window.addEventListener("beforeprint", () => window.Plotly && waiting().forEach(draw));

  function moveCursors() {
    for (const plot of plots) {
      const T = plot.chosen;
      if (T === undefined || plot.layout?.shapes?.[0]?.name !== "chosen" || plot.layout.shapes[0].x0 === T) continue;
      if (inSight(plot)) Plotly.relayout(plot, { "shapes[0].x0": T, "shapes[0].x1": T });
      else plot.removeAttribute("data-drawn");
    }
    drawInSight();
  }

  // Once a frame, however fast the slider moves.
  app.markChosen = function (T) {
    for (const plot of plots) plot.chosen = T;
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(moveCursors);
  };
})();
