// What follows from a change of network: the pressed button, the columns card, and names and pins that no longer apply.
(function () {
  const app = (window.clusterepi ??= {});
  const WHO_IS_IN_IT = ["network", "upload", "shared", "group", "bands"];
  const WHICH_TABLE = ["upload", "shared", "sheet", "delimiter", "layout"];
  let before = null; // The last valid request on this page.
  let lastOfAFile = null; // The last of them that read a file.

  const namesOfThePeople = () => document.querySelector(".places").dataset.ofThePeople.split(" ");

  // Pins name the columns of one table. A layout that the user has just chosen is no pin.
  function stalePins(request) {
    if (!lastOfAFile || WHICH_TABLE.every((name) => lastOfAFile[name] === request[name])) return [];
    return app.pinnedOptions().filter((name) => lastOfAFile[name] === request[name]);
  }

  function drop(study, names) {
    const query = new URLSearchParams(study.query);
    const stale = names.filter((name) => query.has(name));
    if (!stale.length) return;
    for (const name of stale) query.delete(name);
    setTimeout(() => {
      history.replaceState(null, "", `?${query}`);
      window.dispatchEvent(new PopStateEvent("popstate"));
    });
  }

  app.followNetwork = function (study) {
    if (study?.problem) return;
    const request = study?.request;
    const ofAFile = Boolean(request?.upload || request?.shared);
    app.followFile(ofAFile && request.analysis === "network" ? request : null);

    const buttons = document.querySelectorAll(".places button");
    if (request && buttons.length) {
      for (const button of buttons) button.ariaPressed = String(button.value === (request.network ?? "town"));
      const hasOtherPeople = before && WHO_IS_IN_IT.some((name) => before[name] !== request[name]);
      drop(study, [...(hasOtherPeople ? namesOfThePeople() : []), ...(ofAFile ? stalePins(request) : [])]);
    }
    before = request;
    if (ofAFile || !request) lastOfAFile = request;
  };
})();
