// What the page shows while a file is sent, and the job that then reads it.
(function () {
  const app = (window.clusterepi ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const caution = (text) => ({ namespace: "dash_html_components", type: "P", props: { children: text, className: "note caution" } });
  const LARGEST_STUDY_BYTES = 1_000_000;
  let lastRead = null;

  app.clearUpload = function () {
    set("upload-request", { data: null });
    set("upload-note", { children: null });
  };

  app.transferred = function (transfer) {
    set("transfer", { hidden: transfer.state !== "sending" });
    if (transfer.state === "sending") {
      if (!transfer.share) app.clearUpload();
      set("transfer-text", { children: `Uploading ${transfer.name}: ${Math.round(100 * transfer.share)}%` });
      set("transfer-bar", { value: 100 * transfer.share });
    } else if (transfer.state === "failed") {
      set("upload-note", { children: caution(`${transfer.name}: ${transfer.error}`) });
    } else if (transfer.id !== lastRead) {
      lastRead = transfer.id;
      const forDegrees = document.querySelector('[data-field="degree_upload"]:not([hidden])');
      const people = app.study()?.request?.people;
      const source = forDegrees
        ? { network: "configuration", degrees: "file", degree_upload: transfer.id, people }
        : { network: "upload", upload: transfer.id };
      set("upload-request", { data: { analysis: "reading", ...source } });
    }
  };

  // A new input each time, so that choosing the same file again is a change.
  document.addEventListener("click", (event) => {
    if (event.target.id !== "open-study") return;
    const chooser = Object.assign(document.createElement("input"), { type: "file", accept: ".json" });
    const reader = new FileReader();
    reader.onload = () => set("saved-study", { data: { content: reader.result, nonce: Math.random() } });
    chooser.onchange = () => reader.readAsDataURL(chooser.files[0].slice(0, LARGEST_STUDY_BYTES));
    chooser.click();
  });

  app.uploadPasted = function () {
    window.clusterepiUpload(new Blob([document.getElementById("pasted-text").value]), "Pasted text");
  };
})();
