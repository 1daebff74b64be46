"""The controls that choose a network, which pages share."""

import dash_mantine_components as dmc
from dash import html

from clusterepi import storage
from clusterepi.settings import settings
from clusterepi.web.cards import attributes
from clusterepi.web.forms.fields import Form, folded, group, only_with, pair
from clusterepi.web.forms.files import file_notice, find_file, own_files, people_notice

PLACES = {"town": "Town", "school": "School", "ward": "Ward", "configuration": "Configuration"}
GENERATED = {
    "town": "Synthetic town",
    "school": "Synthetic school",
    "ward": "Synthetic ward",
    "configuration": "Configuration model",
    "triangles": "Triangle model (Newman–Miller)",
    "cliques": "Separate cliques",
}
DEGREE_FAMILIES = {
    "poisson": "Poisson",
    "regular": "Regular",
    "geometric": "Geometric",
    "negative-binomial": "Negative binomial",
    "bimodal": "Bimodal Poisson",
    "power-law": "Power law with cutoff",
    "typed": "Typed table",
    "file": "From a file or survey",
}


def network_controls(form: Form) -> html.Fieldset:
    networks, shared, chosen = dict(GENERATED), storage.shared_networks(), form.value("network")
    if form.value("upload") or chosen == "upload":
        upload = find_file(form.value("upload"))
        networks["upload"] = f"File: {upload.name}" if upload else "Uploaded file"
    if shared or chosen == "shared":
        networks["shared"] = "Shared on this server"
    degree_file = file_notice(form, "degree_upload") or html.P(
        "Upload degree,count or degree,probability rows, a survey or contact diaries, above.",
        className="hint",
    )
    parameters = [
        form.select("degrees", "Degree distribution", DEGREE_FAMILIES),
        form.text("mean_degree", "Mean degree ⟨k⟩"),
        form.text("degree", "Degree (k)"),
        form.text("dispersion", "Dispersion", "Smaller is more uneven"),
        form.text("high_mean", "Mean degree of the second group"),
        form.text("high_share", "Share in the second group"),
        form.text("exponent", "Exponent"),
        form.text("cutoff", "Cutoff degree"),
        form.lines("degree_table", "Degrees", "Pairs of degree: count, or degree: probability"),
        form.row("degree_upload", degree_file),
        form.text("degree_column", "Column of degrees", "For a survey with a row per person"),
        form.text("triangle_share", "Clustering", "Share of contacts in triangles"),
        form.text("clique_size", "People in each clique"),
        form.text("isolated", "Further people with no contacts"),
    ]
    rare = folded(
        "Other networks and files",
        form.select("network", "Contact network", networks),
        form.select("shared", "Shared file", {name: name for name in shared}),
        _setting_weights(form),
        _paste_box(),
        own_files(),
        open=chosen not in (*PLACES, "upload"),
    )
    files = [form.row("upload", file_notice(form, "upload"))]
    if form.value("attributes_upload"):
        files.append(form.row("attributes_upload", people_notice(form)))
    sizes = [
        form.text("people", "People"),
        pair(form.text("classes", "Classes"), form.text("class_size", "Pupils in each")),
        pair(form.text("patients", "Patients"), form.text("nurses", "Nurses")),
        pair(form.text("doctors", "Doctors"), form.text("office_staff", "Office staff")),
    ]
    return group("Network", _place_buttons(form), _upload_box(), *files, *sizes, *parameters, rare)


def _setting_weights(form: Form) -> html.Div:
    field = form.text("setting_weights", "Settings that count for more", placeholder="such as household: 5")
    return field if "setting_weights" in form.given else only_with("setting_names", field)


def _place_buttons(form: Form) -> html.Div:
    """assets/places.js keeps the right one pressed, and drops what named the people of the last network."""
    buttons = [
        html.Button(
            label,
            value=name,
            title=GENERATED[name],
            **attributes(data_sets="network", aria_pressed=str(name == form.value("network")).lower()),
        )
        for name, label in PLACES.items()
    ]
    stale = " ".join(sorted(form.fields.naming_people))
    return html.Div(
        [html.Span("Synthetic networks"), *buttons],
        className="places",
        role="group",
        **attributes(aria_label="Synthetic networks", data_of_the_people=stale),
    )


def _upload_box() -> html.Button:
    limit = f"{settings().max_upload_bytes / 1e9:.3g} GB"
    return html.Button(
        [html.Strong("Upload or drop your own file"), html.Span("Contacts, a roster or a table of people")],
        className="upload-target",
        title=f"Edge lists, timed records, matrices, workbooks, graph files and saved studies, up to {limit}",
    )


def _paste_box() -> html.Details:
    paste = dmc.Textarea(
        id="pasted-text",
        label="Rows of text",
        placeholder="ann,bob\nbob,eve",
        autosize=True,
        minRows=3,
        maxRows=8,
    )
    return folded("Or paste text", paste, html.Button("Read this text", id="read-pasted", className="action"))
