// The browser's half of a job panel. Each attempt has a random ticket, and news of any other is dropped.
(function () {
  const SILENT_TICKS = 5; // Ticks, not seconds: a hidden tab's polls slow down just as these do.
  const SILENCE = "No answer from the server. Still trying…";
  const REFUSED = "The server turned down this page's requests. Reload the page.";
  const REJOINS = 3;
  const QUIET_MILLISECONDS = 1200; // Drawing a quick job's progress and stages would only hold up its result.
  const panels = {};

  function createPanel(name) {
    const config = JSON.parse(document.getElementById("_dash-config").textContent);
    const routes = `${config.requests_pathname_prefix}_jobs/`;
    let request = null;
    let ticket = null; // Of the attempt under way.
    let ordered = false;
    let agreed = false; // To wait for a long study.
    let outcome = null;
    let silence = 0;
    let rejoins = 0;
    let quietUntil = 0;
    let told; // The last outcome that was passed on, as text.
    const shown = {};

    const set = (part, props) => window.dash_clientside.set_props(`${name}-${part}`, props);
    const visible = (yes) => ({ style: yes ? {} : { display: "none" } });

    // Each change makes Dash visit every component, so the parts of a hidden panel are left as they are.
    function show(part, props) {
      const text = JSON.stringify(props);
      if (shown[part] !== text) set(part, props);
      shown[part] = text;
    }

    function announce(state, { key = null, error = null, field = null, question = null, again = true } = {}) {
      outcome = state && { request, state, key, error, field };
      if (told !== JSON.stringify(outcome)) panel.onOutcome(outcome);
      told = JSON.stringify(outcome);
      const working = state === "running" || state === "partial";
      const stopped = state === "failed" || state === "cancelled" || state === "asking";
      if (working || stopped) {
        show("working", visible(working));
        show("stopped", visible(stopped));
        show("panel", { ...visible(true), className: `job-panel job-${state}` });
      } else if (shown.panel) {
        show("panel", { ...visible(false), className: "job-panel" });
      }
      if (!stopped && shown.message) show("message", { children: "" });
      if (stopped) {
        show("message", { children: error ?? question ?? "Cancelled." });
        show("again", { ...visible(again), children: state === "asking" ? "Run it" : "Run again" });
      }
    }

    function showProgress(share, step, key = null) {
      show("bar", { value: Math.round(100 * share) });
      show("step", { children: step });
      announce(key ? "partial" : "running", { key });
    }

    function leave(old) {
      fetch(`${routes}leave`, { method: "POST", body: old, keepalive: true }).catch(() => {});
    }

    function stop() {
      if (ticket && ordered) leave(ticket);
      ticket = null;
      ordered = false;
    }

    async function start(lookedUp) {
      stop();
      const bytes = crypto.getRandomValues(new Uint8Array(16));
      const mine = (ticket = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(""));
      silence = 0;
      told = undefined; // An equal outcome is still news.
      const answer = lookedUp ?? (await lookUp());
      if (ticket !== mine) return;
      if (answer.state === "long" && !agreed) return finish({ ...answer, state: "asking" });
      if (answer.state === "done" || answer.state === "failed") return finish(answer);
      ordered = true;
      silence = 0;
      set("order", { data: { ticket, request } });
      // A quick job goes straight to its verdict. Only what is on show of an earlier one must go.
      if (outcome && outcome.state !== "done") showProgress(0, "Starting");
      quietUntil = outcome?.state === "done" ? performance.now() + QUIET_MILLISECONDS : 0;
    }

    async function lookUp() {
      try {
        const response = await fetch(`${routes}look-up`, { method: "POST", body: JSON.stringify({ request }) });
        return response.ok ? await response.json() : { state: "failed", error: await response.text() };
      } catch {
        return { state: "failed", error: "The server cannot be reached. Check the connection, then run it again." };
      }
    }

    function finish(verdict) {
      ticket = null;
      announce(verdict.state, verdict);
    }

    // The old ticket is left to expire, so that a job which is still there is kept for the new one.
    function rejoin(failure) {
      if (rejoins++ === REJOINS) return finish(failure);
      ordered = false;
      agreed = true;
      start();
    }

    window.addEventListener(`${name}-news`, ({ detail: news }) => {
      if (news.ticket !== ticket) {
        // A job that was replaced before the server had heard of it is ended here.
        if (news.step || news.place) leave(news.ticket);
        return;
      }
      silence = 0;
      if (news.place) showProgress(0, `Waiting: number ${news.place} in the queue`);
      else if (news.step && performance.now() >= quietUntil) showProgress(news.share, news.step, news.key);
    });
    window.addEventListener(`${name}-verdict`, ({ detail: verdict }) => {
      if (!ticket || verdict.ticket !== ticket) return;
      // The page slept, or the verdict was dropped on its way. A finished result is in the cache.
      (verdict.forgotten ? rejoin : finish)(verdict);
    });
    window.addEventListener("unanswered", ({ detail }) => {
      if (ticket && detail.includes(ticket)) rejoin({ state: "failed", error: REFUSED, again: false });
    });
    setInterval(() => {
      if (!ticket || ++silence < SILENT_TICKS) return;
      show("step", { children: SILENCE });
      if (outcome?.state !== "partial" || outcome.request !== request) announce("running");
    }, 1000);
    window.addEventListener("pagehide", () => {
      if (!ticket) return;
      stop();
      announce("cancelled"); // Seen only if Back revives the page.
    });

    const panel = {
      onOutcome: (data) => set("outcome", { data }),
      request(value, lookedUp) {
        const same = JSON.stringify(value ?? null) === JSON.stringify(request);
        request = value ?? null;
        agreed &&= same;
        rejoins = 0;
        if (!request) {
          stop();
          if (outcome) announce(null);
        } else if (!same || !ticket) {
          start(lookedUp);
        } else if (outcome?.state === "running" || outcome?.state === "partial") {
          panel.onOutcome({ ...outcome }); // The job under way is the one asked for.
        }
      },
      cancel() {
        if (!ticket) return;
        stop();
        announce("cancelled");
      },
      again() {
        agreed = true;
        rejoins = 0;
        if (request) start();
      },
    };
    return panel;
  }

  window.clusterepiJobPanel = (name) => (panels[name] ??= createPanel(name));
})();
