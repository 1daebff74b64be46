"""The real dashboard, under `gunicorn app:server` behind a prefix and a password."""

from tests.browser.dashboard import Dashboard
from tests.serving.server import Server
from tests.serving.visitor import Visitor


def test_a_study_is_uploaded_drawn_and_downloaded_and_all_of_it_is_guarded(chromium, tmp_path):
    (file := tmp_path / "ring.txt").write_text("".join(f"{each} {(each + 1) % 9}\n" for each in range(9)))
    login = {"username": "anyone", "password": "open sesame"}
    with (
        Server(tmp_path / "home", url_prefix="/epi/", password=login["password"]) as server,
        chromium.new_context(http_credentials=login) as context,
    ):
        tab = Dashboard(context.new_page(), server.url).open("?people=200&grid=1")
        with tab.page.expect_file_chooser() as chooser:
            tab.page.locator(".upload-target").first.click()
        tab.after(lambda: chooser.value.set_files(file))
        assert "9 people, 9 contacts" in tab.page.inner_text(".network-line")
        download = tab.download(tab.page.get_by_role("link", name="Results (CSV)"))
        assert "P_unclustered" in download.path().read_text()
        assert tab.faults == []  # Which include any request outside the prefix.

        visitor, path = Visitor(server.url, login["password"]), download.url.removeprefix(server.url)
        assert visitor.get(path).status_code == 200
        visitor.session.auth = None
        assert visitor.get(path).status_code == 401
