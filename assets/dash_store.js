// Dash tells every component of every change to its store, and most changes only keep the books of its callbacks.
// No component shows those, so they are not passed on. If Dash ever makes its store another way, this does nothing.
(function () {
  const BOOKKEEPING = new Set(["callbacks", "callbackJobs", "changed", "isLoading", "paths"]);

  function quieten(store) {
    const subscribe = store.subscribe;
    store.subscribe = function (listener) {
      let known = store.getState();
      return subscribe(() => {
        const state = store.getState();
        const matters = Object.keys(state).some((part) => state[part] !== known[part] && !BOOKKEEPING.has(part));
        known = state;
        if (matters) listener();
      });
    };
    return store;
  }

  window.dash_stores = [];
  window.dash_stores.push = (store) => Array.prototype.push.call(window.dash_stores, quieten(store));
})();
