"""deploy/nginx.conf on loopback, in front of two replicas."""

import http.client
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from softrel_engine import limits
from tests.browser.driver import ROOT, free_port, running_server, wait_until_up

# Stands in for Debian's /etc/nginx/nginx.conf, whose paths only root can write to.
MAIN = """
daemon off;
{user}
worker_processes 2;
pid nginx.pid;
events {{}}
http {{
    access_log default.log;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    include site.conf;
    server {{ listen 127.0.0.1:{ready}; return 204; }}
}}
"""


class Replicas:
    def __init__(self):
        self.ports = [free_port(), free_port()]
        self.running = {port: ExitStack() for port in self.ports}

    def start(self, port):
        self.running[port].enter_context(running_server(port=port))

    def stop(self, port):
        self.running[port].close()


@pytest.fixture(scope="module")
def nginx():
    path = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    return path


@pytest.fixture(scope="module")
def replicas(nginx, browser):
    pair = Replicas()
    try:
        with ThreadPoolExecutor() as pool:
            list(pool.map(pair.start, pair.ports))
        yield pair
    finally:
        for port in pair.ports:
            pair.stop(port)


@contextmanager
def running_nginx(nginx, replicas, folder, password=False):
    port, ready = free_port(), free_port()
    local = {
        "listen 80": f"listen 127.0.0.1:{port}",
        "8501": str(replicas.ports[0]),
        "8502": str(replicas.ports[1]),
        "/var/log/nginx": str(folder),
        "/etc/nginx": str(folder),
    }
    if password:
        local["# auth_basic"] = "auth_basic"
    shipped = (ROOT / "deploy" / "nginx.conf").read_text()
    assert all(text in shipped for text in local)
    (folder / "site.conf").write_text(re.sub("|".join(local), lambda match: local[match[0]], shipped))
    # Under root the workers would become `nobody`, who cannot read the folder.
    user = "user root;" if os.geteuid() == 0 else ""
    (folder / "nginx.conf").write_text(MAIN.format(user=user, ready=ready))
    process = subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", folder / "main.log"])
    try:
        wait_until_up(f"http://127.0.0.1:{ready}", process)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        process.wait()


@pytest.fixture
def site(nginx, replicas, tmp_path):
    with running_nginx(nginx, replicas, tmp_path) as url:
        yield url


def request(site, path, method="GET", body=None, **headers):
    with closing(http.client.HTTPConnection(urlsplit(site).netloc, timeout=30)) as connection:
        connection.request(method, path, body, headers)
        return connection.getresponse().status


def replica_of(visitor):
    cookies = {cookie["name"]: cookie["value"] for cookie in visitor.page.context.cookies()}
    return int(cookies["softrel_replica"])


def logs(folder):
    return "".join(path.read_text() for path in folder.glob("*.log"))


def failure_file(folder, megabytes):
    """Sixty failures, padded by a column of notes."""
    note = "x" * (megabytes * 2**20 // 60)
    rows = "".join(f"{1 + row * (1 + row % 3)},{note}\n" for row in range(60))
    (folder / "gaps.csv").write_text("time between failures (hours),note\n" + rows)
    return folder / "gaps.csv"


def test_visitors_spread_and_a_link_outlives_its_replica(site, replicas, new_visitor, tmp_path):
    author = new_visitor().open(f"{site}/growth")
    colleague = new_visitor().open(f"{site}/growth")
    first, second = replica_of(author), replica_of(colleague)
    assert {first, second} == set(replicas.ports)

    example = author.figures()
    author.upload("Failure data", failure_file(tmp_path, megabytes=6))
    expect(author.main).to_contain_text("60 failures")
    author.page.wait_for_url(re.compile(r"\?s="))
    link, figures, forecast = author.page.url, author.figures(), author.csv("forecast")
    assert figures != example
    assert replica_of(author) == first
    assert colleague.figures() == example
    author.page.close()
    colleague.page.close()

    replicas.stop(first)
    try:
        # The author's cookie still names the stopped replica.
        reader = new_visitor(storage_state=author.page.context.storage_state()).open(link)
        assert replica_of(reader) == second
        assert reader.figures() == figures
        assert [request(site, "/growth") for _ in range(4)] == [200] * 4  # new visitors
    finally:
        replicas.start(first)
    # The file is on the second replica only, and the first one's return must not draw the reader away.
    assert reader.csv("forecast").equals(forecast)
    assert replica_of(reader) == second
    assert urlsplit(link).query[:40] not in logs(tmp_path)


def test_the_longest_link_passes_and_stays_out_of_the_logs(site, tmp_path):
    path = "/architecture?s=" + "Z" * 8_000 + "&added=" + "Z" * 500
    assert request(site, path, Referer=site + path) == 200
    assert request(site, "/_stcore/health") == 200
    assert "GET /architecture" in logs(tmp_path)
    assert "ZZZZ" not in logs(tmp_path)


@pytest.mark.parametrize("length", [4_500, 8_000, 16_000])
def test_a_long_link_with_a_slash_after_the_page_is_redirected(site, length):
    for _ in range(2):
        assert request(site, "/architecture/?s=" + "Z" * length) in (301, 307)
    assert request(site, "/architecture") == 200


def test_requests_that_fail_at_the_replicas_do_not_shut_out_the_next_visitor(site):
    # The redirect escapes each of these bytes as three, which overflows the buffer for its header.
    for _ in range(8):
        assert request(site, "/architecture" + '"' * 16_000 + "/") == 502
    assert [request(site, "/architecture") for _ in range(4)] == [200] * 4


def test_the_largest_upload_passes_and_a_larger_one_is_refused(site):
    def announce(size):
        length = {"Content-Length": str(size)}
        return request(site, "/_stcore/upload_file/session/file", "PUT", **length)

    # 403 is the replica's answer to an upload from outside a session, so nginx has let it through.
    assert announce(limits.UPLOAD_BYTES + 10_000) == 403
    assert announce(2 * limits.UPLOAD_BYTES) == 413


def test_basic_authentication_admits_only_with_the_password(nginx, replicas, new_visitor, tmp_path):
    (tmp_path / "softrel.htpasswd").write_text("ada:{PLAIN}lovelace\n")
    with running_nginx(nginx, replicas, tmp_path, password=True) as site:
        for path in ["/growth?s=ZZZZ", "/_stcore/stream", "/_stcore/upload_file/a/b", "/media/a.csv"]:
            assert request(site, path) == 401
        stranger = new_visitor(http_credentials={"username": "ada", "password": "wrong"})
        assert stranger.page.goto(f"{site}/growth?s=ZZZZ").status == 401
        member = new_visitor(http_credentials={"username": "ada", "password": "lovelace"})
        assert not member.open(f"{site}/growth").csv("forecast").empty
    assert "ZZZZ" not in logs(tmp_path)
