// The address bar holds the study. Opening an address rebuilds the page; changing a control only rewrites it.
(function () {
  const app = (window.clusterepi ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const LONGEST_QUERY = 2000; // Proxies refuse a request line, or a redirect, of a few thousand bytes.

  // A longer query follows the "#", which browsers never send: /path#anchor?query.
  const anchorOf = (url) => url.hash.slice(1).split("?")[0];
  const queryAfterHash = (url) => url.hash.split("?").slice(1).join("?");
  const queryOf = (url) => [url.search.slice(1), queryAfterHash(url)].filter(Boolean).join("&");
  function addressOf(path, query, anchor = "") {
    if (query.length > LONGEST_QUERY) return `${path}#${anchor}?${query}`;
    return path + (query && `?${query}`) + (anchor && `#${anchor}`);
  }
  const here = () => `${location.pathname}?${queryOf(location)}`;

  let shown = null; // The study on show; null just after a page is opened.
  let outcome = null; // Of its job, once there is something to draw.
  let visit; // A random number for each opening of a page.
  let carried = queryOf(location);
  let opened = here();
  let unfolding = false; // Whether only a fold is awaited, so that the stages of its job would show nothing new.
  let wantedChart = anchorOf(location);

  const redraw = () => set("redraw", { data: { study: shown, outcome, nonce: Math.random() } });

  function markStale() {
    const className = "results stale";
    if (window.dash_component_api.getLayout("results").props.className !== className) set("results", { className });
  }

  // A result sends the network's facts only if they are new, and a new page's controls have not heard them.
  function repeatFacts() {
    const facts = window.dash_component_api.getLayout("network-facts").props.data;
    if (facts) set("network-facts", { data: { ...facts } });
  }

  function ask(request, lookedUp) {
    const panel = window.clusterepiJobPanel("study");
    outcome = null;
    panel.onOutcome = receive;
    panel.request(request, lookedUp);
  }

  function receive(latest) {
    if (latest?.state === "running" || (unfolding && latest?.state === "partial")) return;
    outcome = latest;
    if (outcome?.field) app.markRows({ ...shown, errors: { [outcome.field]: outcome.error } });
    if (outcome?.state === "failed" && shown.analysis === "network") app.openColumns();
    redraw();
  }

  new MutationObserver(() => {
    const drawn = document.querySelector(".results:is(.done, .partial)");
    if (drawn && !outcome) markStale(); // It was on its way when the study changed.
    else if (wantedChart && drawn?.matches(".done")) showWantedChart();
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["class"] });

  // A link can name a chart, which is scrolled to when the whole result is there.
  function showWantedChart() {
    const card = document.querySelector(`.results [data-name="${CSS.escape(wantedChart)}"]`);
    if (!card) {
      if (!app.openEveryFold()) wantedChart = "";
      return;
    }
    wantedChart = "";
    card.setAttribute("data-target", "");
    setTimeout(() => card.scrollIntoView({ block: "center" }), 200);
  }

  app.study = () => shown;
  app.query = () => queryOf(location);
  app.address = function () {
    document.body.dataset.page = location.pathname.split("/").findLast(Boolean) ?? "";
    visit = Math.random();
    return { path: location.pathname, query: app.query(), nonce: visit };
  };

  function open(keepNote) {
    shown = null;
    wantedChart = anchorOf(location);
    opened = here();
    set("study", { data: null });
    ask(null);
    set("results", { children: [], className: "results empty" });
    set("setup", { children: [] });
    if (!keepNote) app.clearUpload();
    set("address", { data: app.address() });
  }

  app.visit = function (url, keepNote = false) {
    const to = new URL(url, location.href);
    history.pushState(null, "", addressOf(to.pathname, queryOf(to), anchorOf(to)));
    window.scrollTo(0, 0);
    open(keepNote);
  };

  window.addEventListener("popstate", () => opened !== here() && open());

  // One callback serves all that follows the study, since each makes Dash visit every component many times.
  app.follow = function (study) {
    if (study && study.visit !== visit) return;
    if (study) show(study);
    app.followNetwork(study);
    app.markPresets();
  };

  function show(study) {
    const previous = shown;
    shown = study;
    document.title = `${study.title ?? document.querySelector("h1")?.textContent} · clusterepi`;
    for (const link of document.querySelectorAll(".top-bar nav a")) {
      link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
    }
    if (study.plain) {
      const entry = document.getElementById(anchorOf(location));
      entry?.setAttribute("data-target", "");
      return entry?.scrollIntoView();
    }
    if (!previous && study.analysis === "learn") app.openLesson();
    if (!previous) repeatFacts();
    app.plotly();
    app.markRows(study);
    if (study.problem) {
      ask(null);
      return redraw();
    }

    const newJob = study.job !== previous?.job;
    const answered = Boolean(outcome?.key);
    unfolding = study.question === previous?.question && (answered || unfolding);
    carried = study.carried;
    const address = addressOf(location.pathname, study.query);
    if (study.query !== app.query() || location.search.slice(1).length > LONGEST_QUERY) {
      // Back skips the studies that were passed on the way, as while a number was typed.
      history[previous && newJob && answered && !unfolding ? "pushState" : "replaceState"](null, "", address);
      opened = here();
    }
    if (newJob) {
      ask(study.request, study.looked_up);
      markStale();
    } else if (answered && study.view !== previous.view) {
      redraw();
    }
  }

  const downloadQuery = () => `${shown.query}&analysis=${shown.request.analysis}`;
  const mustBePosted = () => Boolean(shown?.request) && shown.query.length > LONGEST_QUERY;

  function postDownload(link) {
    const form = Object.assign(document.createElement("form"), { method: "post", action: link.pathname, hidden: true });
    form.append(Object.assign(document.createElement("input"), { name: "query", value: downloadQuery() }));
    document.body.append(form);
    form.submit();
    form.remove();
  }

  // Links take the study along. They are completed on approach, so that a new tab gets it too.
  function completeLink(event) {
    const link = event.target.closest?.("a[href]");
    if (link?.origin !== location.origin) return null;
    if (link.hasAttribute("data-study")) {
      // An empty `posted` makes the server explain, if the link is opened without the click that posts its study.
      if (shown?.request) link.search = mustBePosted() ? "posted=" : downloadQuery();
    } else if (link.hasAttribute("data-carry")) {
      link.href = addressOf(link.pathname, [carried, link.dataset.carry].filter(Boolean).join("&"), anchorOf(link));
    } else if (link.search.length > LONGEST_QUERY) {
      link.href = addressOf(link.pathname, queryOf(link), anchorOf(link));
    }
    return link;
  }
  document.addEventListener("pointerover", completeLink);
  document.addEventListener("focusin", completeLink);

  document.addEventListener("click", (event) => {
    const toggle = event.target.closest?.(".controls-toggle");
    if (toggle) toggle.ariaExpanded = String(toggle.ariaExpanded !== "true");

    const link = completeLink(event);
    if (!link || link.download) return;
    if (link.hasAttribute("data-study")) {
      if (!mustBePosted()) return;
      event.preventDefault();
      return postDownload(link);
    }
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.getAttribute("href").startsWith("#")) {
      if (!queryAfterHash(location)) return;
      event.preventDefault(); // Following it would take the study out of the address.
      return document.getElementById(anchorOf(link))?.focus();
    }
    event.preventDefault();
    app.visit(link.href);
  });
})();
