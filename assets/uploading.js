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
    set("columns-offer", { data: null });
  };

  app.transferred = function (transfer) {
    set("transfer", { hidden: transfer.state !== "sending" });
    if (transfer.state === "sending") {
      if (!transfer.share) app.clearUpload();
      set("transfer-text", { children: `Uploading ${transfer.name}: ${Math.round(100 * transfer.share)}%` });
      set("transfer-bar", { value: 100 * transfer.share });
    } else if (transfer.state === "failed") {
      set("upload-note", { children: caution(`${transfer.name}: ${transfer.error}`) });
    } else if (transfer.field) {
      const query = new URLSearchParams(app.query());
      query.set(transfer.field, transfer.id);
      app.visit(`${location.pathname}?${query}`);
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

  function openStudy(file) {
    const reader = new FileReader();
    reader.onload = () => set("saved-study", { data: { content: reader.result, nonce: Math.random() } });
    reader.readAsDataURL(file.slice(0, LARGEST_STUDY_BYTES));
  }

  // A new input each time, so that choosing the same file again is a change.
  document.addEventListener("click", (event) => {
    if (event.target.id !== "open-study") return;
    const chooser = Object.assign(document.createElement("input"), { type: "file", accept: ".json" });
    chooser.onchange = () => openStudy(chooser.files[0]);
    chooser.click();
  });

  document.addEventListener("click", (event) => {
    if (event.target.id === "close-offer") return app.clearUpload();
    const fields = event.target.closest?.("button[data-read]")?.dataset.read;
    if (!fields) return;
    set("upload-note", { children: null });
    set("upload-request", { data: { analysis: "reading", ...JSON.parse(fields) } });
  });

  // A saved study is opened, and never stored. Anything else is sent.
  app.takeFile = async function (file, field) {
    const head = await file.slice(0, 2000).text().catch(() => "");
    if (/^\s*\{[^]*"format"\s*:\s*"clusterepi-study"/.test(head)) openStudy(file);
    else window.clusterepiUpload(file, file.name || undefined, field);
  };

  document.addEventListener("click", (event) => {
    if (event.target.id !== "fit-typed") return;
    app.takeFile(new File([document.getElementById("typed-cases").value], "Typed cases"), "cases_upload");
  });

  app.uploadPasted = function () {
    app.takeFile(new File([document.getElementById("pasted-text").value], "Pasted text"));
  };
})();
