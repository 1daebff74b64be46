// The browser's half of a job panel. Each attempt has a random ticket, and news of any other is dropped.
(function () {
  const SILENT_TICKS = 8; // Ticks, not seconds: a hidden tab's polls slow down just as these do.
  const LOST = "The server stopped answering: it may have restarted, or the connection dropped. Run it again.";
  const panels = {};

  function createPanel(name, leaveUrl) {
    let request = null;
    let ticket = null; // Of the attempt under way.
    let ordered = false;
    let outcome = null;
    let silence = 0;
    const shown = {};

    const set = (part, props) => window.dash_clientside.set_props(`${name}-${part}`, props);
    const visible = (yes) => ({ style: yes ? {} : { display: "none" } });

    function show(part, props) {
      const text = JSON.stringify(props);
      if (shown[part] !== text) set(part, props);
      shown[part] = text;
    }

    function announce(state, key = null, error = null) {
      outcome = state && { request, state, key, error };
      const working = state === "running" || state === "partial";
      const stopped = state === "failed" || state === "cancelled";
      show("panel", { ...visible(working || stopped), className: `job-panel job-${state || "idle"}` });
      show("working", visible(working));
      show("stopped", visible(stopped));
      show("message", { children: state === "cancelled" ? "Cancelled." : error });
      show("outcome", { data: outcome });
    }

    function showProgress(share, step) {
      show("bar", { value: Math.round(100 * share) });
      show("step", { children: step });
    }

    function leave(old) {
      fetch(leaveUrl, { method: "POST", body: old, keepalive: true }).catch(() => {});
    }

    function stop() {
      if (ticket && ordered) leave(ticket);
      ticket = null;
      ordered = false;
    }

    function start() {
      stop();
      const bytes = crypto.getRandomValues(new Uint8Array(16));
      ticket = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
      silence = 0;
      delete shown.outcome; // An equal outcome is still news.
      set("lookup", { data: { ticket, request } });
    }

    function finish(verdict) {
      ticket = null;
      announce(verdict.state, verdict.key, verdict.error);
    }

    // The ticket is kept, so a server that was only slow can still finish the job.
    setInterval(() => ticket && ++silence === SILENT_TICKS && announce("failed", null, LOST), 1000);
    window.addEventListener("pagehide", () => {
      if (!ticket) return;
      stop();
      announce("cancelled"); // Seen only if Back revives the page.
    });

    return {
      request(value) {
        const same = JSON.stringify(value ?? null) === JSON.stringify(request);
        request = value ?? null;
        if (!request) {
          stop();
          if (outcome) announce(null);
        } else if (!same || !ticket || silence >= SILENT_TICKS) {
          start();
        } else if (ordered) {
          set("outcome", { data: { ...outcome } }); // The job under way is the one asked for.
        }
      },
      found(answer) {
        if (!ticket || answer?.ticket !== ticket || ordered) return;
        if (answer.state !== "uncached") return finish(answer);
        ordered = true;
        silence = 0;
        showProgress(0, "Starting");
        announce("running");
        set("order", { data: { ticket, request } });
      },
      news(news) {
        if (!news) return;
        if (news.ticket !== ticket) {
          // A job that was replaced before the server had heard of it is ended here.
          if (news.step || news.place) leave(news.ticket);
          return;
        }
        silence = 0;
        if (news.place) showProgress(0, `Waiting: number ${news.place} in the queue`);
        else if (news.step) showProgress(news.share, news.step);
        else return;
        announce(news.key ? "partial" : "running", news.key);
      },
      verdict(verdict) {
        if (ticket && verdict?.ticket === ticket) finish(verdict);
      },
      cancel() {
        if (!ticket) return;
        stop();
        announce("cancelled");
      },
      again() {
        if (request) start();
      },
    };
  }

  window.clusterepiJobPanel = (name, leaveUrl) => (panels[name] ??= createPanel(name, leaveUrl));
})();
