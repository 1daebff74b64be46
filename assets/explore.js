// The slider shows approximate figures as it moves. One ⟨T⟩ is in force: where it comes to rest, it sets the form's.
(function () {
  const app = (window.clusterepi ??= {});
  const REST = 300; // Milliseconds without a key, after which ⟨T⟩ is set.
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const section = () => document.querySelector(".explore-answer");
  const scale = () => JSON.parse(section().dataset.scale);
  let held = false;
  let pause;
  let wanted; // Where the slider stands, until the form has it.

  // A copy of the readout is laid over it, so that the slider below keeps its place.
  function preview(stop) {
    const { stops, chosen, labels, previews } = scale();
    const [readout, overlay] = section().querySelectorAll(".readout, .preview");
    set("T-value", { children: labels[stop] });
    app.markChosen(stops[stop]);
    if (stops[stop] === chosen) return overlay.replaceChildren();
    const [answer, figures] = [...readout.children].map((part) => part.cloneNode(true));
    answer.textContent = `Approximate figures at ⟨T⟩ = ${labels[stop]}, read from the curves. Exact ones follow when you let go.`;
    answer.style.height = `${readout.firstChild.offsetHeight}px`;
    figures.querySelectorAll(".tile-value, .tile-detail").forEach((part, place) => (part.textContent = previews[stop][place]));
    const widths = [...readout.querySelectorAll("thead th")].map((heading) => heading.offsetWidth);
    figures.querySelectorAll("thead th").forEach((heading, place) => (heading.style.width = `${widths[place]}px`));
    overlay.replaceChildren(answer, figures);
  }

  function settle() {
    if (held || wanted === undefined) return;
    const [T, part] = [wanted, section()];
    wanted = undefined;
    if (!part || T === (part.asked ?? scale().chosen)) return;
    part.asked = T;
    set({ field: "T" }, { value: String(T) });
  }

  app.slideTo = function (stop) {
    if (!section() || stop >= scale().stops.length) return;
    preview(stop);
    const T = scale().stops[stop];
    wanted = T === (section().asked ?? scale().chosen) ? undefined : T;
    clearTimeout(pause);
    pause = setTimeout(settle, REST);
  };

  document.addEventListener("pointerdown", () => (held = true), true);
  for (const ending of ["pointerup", "pointercancel"]) {
    document.addEventListener(ending, () => {
      held = false;
      clearTimeout(pause);
      pause = setTimeout(settle, 50); // The slider's last move may still be on its way.
    }, true);
  }

  // A new result replaces the preview. If the slider has moved on meanwhile, it goes back to where it was taken.
  new MutationObserver(() => {
    if (!section()) return;
    const inForm = Number(window.dash_component_api.getLayout({ field: "T" }).props.value);
    if (section().asked !== inForm || inForm === scale().chosen) section().asked = undefined;
    section().querySelector(".preview").replaceChildren();
    const stop = scale().stops.indexOf(wanted ?? section().asked);
    if (stop >= 0) setTimeout(() => set("T-slider", { value: stop }));
  }).observe(document.documentElement, { subtree: true, attributeFilter: ["data-scale"] });
})();
