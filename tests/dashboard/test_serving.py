"""What the server accepts, under both ways of starting it."""

import http.client
import ipaddress

import psutil
import pytest

from dashboard import launch
from tests import probe
from tests.browser import Visitor, served

HOSTS = "STREAMLIT_SERVER_ALLOWED_HOSTS"


def connects(port, host):
    """Whether a page that calls our own server `host` gets its WebSocket."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    headers = {
        "Host": f"{host}:{port}",
        "Origin": f"http://{host}:{port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    connection.request("GET", "/_stcore/stream", headers=headers)
    status = connection.getresponse().status
    connection.close()
    return {101: True, 403: False}[status]


@pytest.fixture(scope="module", params=probe.WAYS)
def server(request, tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("server")
    (folder / "temporary").mkdir()
    settings = {"CSI_MAX_UPLOAD_MB": "211", "TMPDIR": str(folder / "temporary")}
    with served(probe.command(request.param), folder, **settings) as (port, process):
        visitor = Visitor(browser, port)
        visitor.sees("MovieLens demo: 671 users")
        yield port, process, folder, visitor
        visitor.page.close()


def test_it_listens_on_localhost_only_and_calls_nobody(server):
    _, process, _, visitor = server
    sockets = psutil.Process(process.pid).net_connections()
    addresses = [each.laddr.ip for each in sockets if each.status == "LISTEN"]
    assert addresses
    assert all(ipaddress.ip_address(address).is_loopback for address in addresses)
    assert not visitor.outside


def test_it_answers_only_to_the_names_of_localhost(server):
    hosts = ("localhost", "127.0.0.1", "[::1]", "other.test", "localhost.other.test")
    assert [connects(server[0], host) for host in hosts] == [True, True, True, False, False]


def test_an_upload_of_the_stated_size_arrives_stays_off_the_disk_and_is_held_once(server):
    _, _, folder, visitor = server
    large = folder / "large.csv"
    with large.open("wb") as file:
        file.write(b"%PDF-1.7\n")  # which the reader refuses at a glance
        file.truncate(211 * 10**6)
    visitor.sees("Keep and share")  # the last thing that the first page computes and keeps
    before = probe.ask(folder)["held"]
    visitor.upload(large)
    visitor.sees("large.csv: ")
    seen = probe.ask(folder)
    assert seen["alive"] == {"Upload": 1}
    assert seen["held"] - before == pytest.approx(large.stat().st_size, rel=0.05)
    assert [path for path in seen["written"] if path.startswith(str(folder / "temporary"))] == []
    visitor.press("Dismiss")
    visitor.misses("large.csv")
    visitor.settle()
    assert probe.ask(folder)["alive"] == {}


@pytest.mark.slow
def test_one_flag_lets_a_proxys_name_in(tmp_path):
    """test_proxy.py does the same under `streamlit run`."""
    command = [*probe.command("csi-dashboard"), "--server.allowedHosts", "lab.test"]
    with served(command, tmp_path) as (port, _):
        assert [connects(port, host) for host in ("lab.test", "other.test")] == [True, False]


@pytest.mark.parametrize(
    ("arguments", "environment", "restricted"),
    [
        (["--server.port", "1"], {}, True),
        (["--server.address", "127.0.0.1"], {"STREAMLIT_SERVER_ADDRESS": "0.0.0.0"}, True),
        (["--server.address", "0.0.0.0"], {}, False),
        (["--server.address=0.0.0.0"], {}, False),
        ([], {"STREAMLIT_SERVER_ADDRESS": "0.0.0.0"}, False),
    ],
)
def test_the_launcher_takes_any_name_once_opened_to_a_network(arguments, environment, restricted):
    assert (HOSTS in launch.defaults_for(arguments, environment)) == restricted
