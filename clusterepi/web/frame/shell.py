"""The frame around every page."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, dcc, get_asset_url, html

from clusterepi.version import __version__
from clusterepi.web.cards import attributes, page_link
from clusterepi.web.forms.columns import columns_card, register_columns
from clusterepi.web.forms.uploading import register_uploading, upload_status
from clusterepi.web.frame.flow import register_flow
from clusterepi.web.jobs import job_panel, register_job_panel
from clusterepi.web.links import study_pages
from clusterepi.web.takeaways.downloads import add_download_route

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}</head>
<body>{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""
_BLUES = [
    "#e8f3fb",
    "#d0e5f6",
    "#a3cbed",
    "#74b0e3",
    "#4d99db",
    "#2f86d0",
    "#1668ac",
    "#125a96",
    "#1668ac",
    "#0a3d68",
]
THEME: Any = {
    "colors": {"brand": _BLUES},
    "primaryColor": "brand",
    "defaultRadius": "md",
    "fontFamily": "inherit",
}


def install(app: Dash) -> None:
    app.index_string = INDEX.replace(
        "{%favicon%}", f'<link rel="icon" href="{app.get_asset_url("logo.svg")}">'
    )
    app.layout = _layout()
    register_job_panel(app, "study")
    register_flow(app)
    register_uploading(app)
    register_columns(app)
    add_download_route(app.server)
    app.clientside_callback(
        "to => { window.clusterepi.visit(to.url, to.note); }",
        Input("destination", "data"),
        prevent_initial_call=True,
    )


def _layout() -> dmc.MantineProvider:
    status = html.Div([upload_status(), job_panel("study")], className="status")
    main = html.Main(
        [
            html.Div(id="page", className="page"),
            html.Div(id="setup", className="setup"),
            columns_card(),
            status,
            html.Div(id="results", className="results empty", tabIndex=-1),
        ],
        className="frame",
    )
    stores = [dcc.Store(name) for name in ("address", "destination", "study", "redraw", "network-facts")]
    return dmc.MantineProvider([_header(), main, _footer(), *stores], theme=THEME, defaultColorScheme="auto")


def _header() -> html.Header:
    brand = page_link([html.Img(src=get_asset_url("logo.svg"), alt=""), "clusterepi"], "/", className="brand")
    families: dict[str, list[html.A]] = {}
    for entry in study_pages().values():
        families.setdefault(entry["study_page"].family, []).append(page_link(entry["name"], entry["path"]))
    links = [html.Div([html.Span(family), *pages], className="family") for family, pages in families.items()]
    theme = dmc.ColorSchemeToggle(
        lightIcon=html.Span(className="theme-icon"),
        darkIcon=html.Span(className="theme-icon"),
        variant="subtle",
        color="gray",
        size="lg",
        **attributes(aria_label="Switch between light and dark"),
    )
    skip = html.A("Skip to the results", href="#results", className="skip-link")
    return html.Header(
        [skip, brand, html.Nav(links, **attributes(aria_label="Pages")), theme], className="top-bar"
    )


def _footer() -> html.Footer:
    return html.Footer(
        [
            page_link("Glossary", "/glossary"),
            page_link("The paper's figures", "/paper"),
            html.Span(
                f"clusterepi {__version__}, after J. C. Miller, Spread of infectious disease through"
                " clustered populations (2009)"
            ),
        ],
        className="bottom-bar",
    )
