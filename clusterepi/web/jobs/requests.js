// Dash never repeats a request that failed, and one lost poll would end its watch on a healthy job.
// So its requests pass through here, where they are repeated until the server answers.
(function () {
  const POLL_MILLISECONDS = 250; // The server holds a poll this long, unless it is busy.
  const ANSWER_MILLISECONDS = 10_000; // After a sleep, a connection can be dead without ever saying so.
  const TRIES = 60; // About three minutes. Polls go on for ever, since their job may be long.
  const PASSING_ERRORS = [429, 502, 503, 504];
  const plainFetch = window.fetch.bind(window);

  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

  async function attempt(url, options, isPoll) {
    const signal = isPoll ? AbortSignal.timeout(ANSWER_MILLISECONDS) : options?.signal;
    const response = await plainFetch(url, { ...options, signal });
    const passing = PASSING_ERRORS.includes(response.status) || (isPoll && response.status === 500);
    if (passing) throw new TypeError(`The answer was ${response.status}.`);
    await response.clone().arrayBuffer(); // The body can be cut short too.
    return response;
  }

  // Dash says nothing when it stops watching a job, so a panel listens for its own ticket here.
  function ended(url, options) {
    const aboutAJob = url.includes("cacheKey=") || String(options?.body).includes('"ticket"');
    if (aboutAJob) dispatchEvent(new CustomEvent("unanswered", { detail: url + options?.body }));
  }

  async function persist(url, options, isPoll = false) {
    for (let tries = 1; ; tries++) {
      try {
        const response = await attempt(url, options, isPoll);
        if (response.status !== 200) ended(url, options);
        return response;
      } catch (error) {
        if (!isPoll && tries === TRIES) {
          ended(url, options);
          throw error;
        }
        await pause(Math.min(50 * 2 ** tries, 3000));
      }
    }
  }

  // Whatever Dash hears makes it visit every component, which takes a core from the job.
  // So a panel gets its news and its verdict as events named after their stores, and Dash only the last answer.
  async function watch(url, options) {
    const tell = (store, detail) => dispatchEvent(new CustomEvent(store, { detail }));
    let stage;
    for (;;) {
      const due = performance.now() + POLL_MILLISECONDS;
      const answer = await persist(url, options, true);
      if (answer.status !== 200) return answer;
      const { progress, response } = await answer.clone().json();
      if (response) {
        const [[store, { data: verdict }]] = Object.entries(response);
        tell(store, verdict);
        return answer;
      }
      const [[output, news]] = Object.entries(progress);
      tell(output.replace(/\.data$/, ""), news);
      if (news.key === stage) await pause(due - performance.now()); // A new stage may soon be followed by more.
      stage = news.key;
    }
  }

  const repeatable = /\/(_dash-(update-component|layout|dependencies)|_jobs\/look-up)(\?|$)/;
  window.fetch = function (url, options) {
    if (typeof url !== "string" || !repeatable.test(url)) return plainFetch(url, options);
    return (url.includes("cacheKey=") ? watch : persist)(url, options);
  };
})();
