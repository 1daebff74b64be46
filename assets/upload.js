// Streams a file to the server, and reports to the Store "upload-transfer".
// A click or a drop on any element of class "upload-target" starts it. Its data-for-field marks a file that is no network.
(function () {
  const CUT_SHORT = "The upload was cut short: the connection to the server dropped. Upload the file again.";
  let latest = null; // Only the latest upload reports, and it ends the one before.

  function uploadUrl() {
    const config = JSON.parse(document.getElementById("_dash-config").textContent);
    return `${config.requests_pathname_prefix}_upload`;
  }

  function refusal(xhr) {
    if (xhr.response?.error) return xhr.response.error;
    if (xhr.status === 413) return "A proxy in front of the server refused a file this large. Compress it with gzip.";
    return `The server refused the upload (HTTP ${xhr.status}). Reload the page and upload the file again.`;
  }

  window.clusterepiUpload = function (blob, name = blob.name || "network", field = null) {
    latest?.xhr.abort();
    const transfer = { nonce: `${Date.now()}-${Math.random().toString(36).slice(2)}` };
    latest = transfer;

    function report(state, details) {
      const data = { state, share: 0, id: null, name, field, error: null, nonce: transfer.nonce, ...details };
      if (latest === transfer) window.dash_clientside.set_props("upload-transfer", { data });
    }

    function open(method, url, accepted, broken) {
      const xhr = (transfer.xhr = new XMLHttpRequest());
      xhr.open(method, url);
      xhr.responseType = "json";
      xhr.onload = () =>
        xhr.status < 300 && xhr.response ? accepted(xhr.response) : report("failed", { error: refusal(xhr) });
      xhr.onerror = broken;
      return xhr;
    }

    function send() {
      const xhr = open("POST", uploadUrl(), (stored) => report("done", { share: 1, ...stored }), explain);
      xhr.setRequestHeader("Content-Type", "application/octet-stream");
      xhr.setRequestHeader("X-File-Name", encodeURIComponent(name.toWellFormed?.() ?? name));
      xhr.upload.onprogress = (event) => report("sending", { share: event.loaded / blob.size });
      xhr.send(blob);
    }

    // A folder, or a file that changed after it was chosen, fails just as a dropped connection does.
    function explain() {
      const unreadable = "The file could not be read. Choose a single file, not a folder, and try again.";
      blob.slice(0, 1).arrayBuffer().then(
        () => report("failed", { error: CUT_SHORT }),
        () => report("failed", { error: unreadable }),
      );
    }

    report("sending");
    const unreachable = () => report("failed", { error: "The server cannot be reached. Upload the file again." });
    open("GET", `${uploadUrl()}?length=${blob.size}`, send, unreachable).send();
  };

  const targetOf = (event) => event.target.closest?.(".upload-target");
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");

  document.addEventListener("click", (event) => {
    if (!targetOf(event)) return;
    const { forField } = targetOf(event).dataset;
    // A new input each time, so that choosing the same file again is a change.
    document.getElementById("upload-chooser")?.remove();
    const chooser = Object.assign(document.createElement("input"), { type: "file", id: "upload-chooser", hidden: true });
    chooser.onchange = () => chooser.files.length && window.clusterepi.takeFile(chooser.files[0], forField);
    document.body.append(chooser);
    chooser.click();
  });

  // A file dropped beside the target must not replace the page.
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = targetOf(event) ? "copy" : "none";
    targetOf(event)?.setAttribute("data-dragging", "");
  });
  document.addEventListener("dragleave", (event) => targetOf(event)?.removeAttribute("data-dragging"));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    targetOf(event)?.removeAttribute("data-dragging");
    const files = event.dataTransfer.files;
    if (!targetOf(event) || !files.length) return;
    if (files.length === 1) return window.clusterepi.takeFile(files[0], targetOf(event).dataset.forField);
    latest?.xhr.abort();
    const error = `${files.length} files were dropped. Drop one at a time.`;
    const data = { state: "failed", share: 0, id: null, name: files[0].name, error, nonce: `${Date.now()}` };
    window.dash_clientside.set_props("upload-transfer", { data });
  });
})();
