// The slider shows approximate figures as it moves. One ⟨T⟩ is in force: where it comes to rest, it sets the form's.
(function () {
  const app = (window.clusterepi ??= {});
  const REST = 300; // Milliseconds without a key, after which ⟨T⟩ is set.
  const FIELD = { field: "T" };
  const sections = document.getElementsByClassName("explore-answer");
  let source = null; // The text that `scale` was read from.
  let wasCurrent = false;
  let scale; // The stops with their labels and previews, and the result's `chosen` ⟨T⟩.
  let wanted; // Where the slider has been put, until the form has that ⟨T⟩.
  let asked; // What it gave the form, until the result is there.
  let held = false;
  let pause;

  function standAt(stop) {
    const slider = sections[0].querySelector("input");
    slider.value = stop;
    slider.ariaValueText = document.getElementById("T-value").textContent = scale.labels[stop];
    const isApproximate = scale.stops[stop] !== scale.chosen;
    document.body.toggleAttribute("data-previewing", isApproximate);
    sections[0].querySelector(".preview").replaceChildren(...(isApproximate ? preview(stop) : []));
  }

  // A copy of the readout is laid over it, so that the slider below keeps its place.
  function preview(stop) {
    const readout = sections[0].querySelector(".readout");
    const [answer, figures] = [...readout.children].map((part) => part.cloneNode(true));
    answer.textContent = `Approximate figures at ⟨T⟩ = ${scale.labels[stop]}, read from the curves. Exact ones follow when you let go.`;
    answer.style.height = `${readout.firstChild.offsetHeight}px`;
    figures.querySelectorAll(".tile-value, .tile-detail").forEach((part, place) => (part.textContent = scale.previews[stop][place]));
    const widths = [...readout.querySelectorAll("thead th")].map((heading) => heading.offsetWidth);
    figures.querySelectorAll("thead th").forEach((heading, place) => (heading.style.width = `${widths[place]}px`));
    return [answer, figures];
  }

  function slide({ target: slider }) {
    standAt(slider.valueAsNumber);
    wanted = scale.stops[slider.valueAsNumber];
    app.markChosen(wanted);
    clearTimeout(pause);
    pause = setTimeout(settle, REST);
  }

  function settle() {
    if (held || wanted === undefined) return;
    const T = wanted;
    wanted = undefined;
    if (T === (asked ?? scale.chosen)) return;
    asked = T;
    window.dash_clientside.set_props(FIELD, { value: String(T) });
  }

  document.addEventListener("pointerdown", ({ target }) => (held = target.type === "range"), true);
  for (const ending of ["pointerup", "pointercancel"]) {
    document.addEventListener(ending, () => {
      if (!held) return;
      held = false;
      clearTimeout(pause);
      pause = setTimeout(settle); // After the slider's last move.
    }, true);
  }

  // A result for another ⟨T⟩ leaves the slider where it was put, unless the form has been changed since.
  function takeResult() {
    scale = JSON.parse(source);
    const inForm = Number(window.dash_component_api.getLayout(FIELD).props.value);
    if (asked !== inForm || asked === scale.chosen) asked = undefined;
    const stop = scale.stops.indexOf(wanted ?? asked);

    const place = document.getElementById("T-slider");
    if (!place.firstChild) place.append(Object.assign(document.createElement("input"), { type: "range", oninput: slide }));
    const ariaLabel = sections[0].querySelector(".chosen a").textContent;
    Object.assign(place.firstChild, { max: scale.stops.length - 1, disabled: scale.stops.length === 1, ariaLabel });
    standAt(stop >= 0 ? stop : scale.stops.indexOf(scale.chosen));
  }

  // The same result can come back, if the form returns to its ⟨T⟩ before the next is there.
  new MutationObserver(() => {
    const latest = sections[0]?.dataset.scale ?? null;
    const isCurrent = Boolean(latest) && !sections[0].closest(".stale");
    const isNew = latest !== source || !wasCurrent || !sections[0]?.querySelector("input");
    [source, wasCurrent] = [latest, isCurrent];
    if (isCurrent && isNew) takeResult();
    if (latest) return;
    wanted = asked = undefined;
    document.body.removeAttribute("data-previewing");
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["data-scale", "class"] });
})();
