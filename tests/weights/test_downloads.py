"""`iqa weights get`, with a server of the test's own on loopback as the mirror of every source."""

import contextlib
import http.server
import os
import pty
import resource
import signal
import threading

import pytest

from iqa_cli.errors import InputError
from iqa_cli.weights import download
from tests.processes import heed_ctrl_c, started, wait_until

ALEX = "/torch/alexnet-owt-7be5be79.pth"
VGG = "/torch/vgg16-397923af.pth"
VGG_ON_THE_HUB = "/hub/timm/vgg16.tv_in1k/resolve/main/model.safetensors"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        with contextlib.suppress(ConnectionError):
            self.server.routes.get(self.path, answer(status=404))(self)

    def log_message(self, *_):
        pass


def answer(*parts, status=200, **headers):
    """A route that sends some bytes. It calls any part that is a function, which may make it wait."""

    def send(handler):
        handler.send_response(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        for part in parts:
            part() if callable(part) else handler.wfile.write(part)

    return send


@pytest.fixture
def server(monkeypatch):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.routes, server.asked, server.go_on = {}, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("IQA_WEIGHTS_MIRROR", f"{server.url}/torch/")
        monkeypatch.setenv("HF_ENDPOINT", f"{server.url}/hub")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.go_on.set()
        server.shutdown()


@pytest.fixture
def stalling(server, alex_file):
    """The server sends most of AlexNet, and the rest once it may go on. Gives a list with an item for each wait."""
    waits = []
    server.routes[ALEX] = answer(alex_file[:-100], lambda: waits.append(1), server.go_on.wait, alex_file[-100:])
    return waits


def test_a_download_follows_redirects_and_happens_once(iqa, server, alex_file, backbones, folder):
    server.routes[ALEX] = answer(status=302, Location="/cdn")
    server.routes["/cdn"] = answer(alex_file, Content_Length=len(alex_file))
    result = iqa("weights", "get", "alex")
    assert result.code == 0 and "non-commercial" in result.err
    assert result.err.splitlines()[1:] == [
        f"Downloading AlexNet (244 MB) from {server.url}{ALEX}",
        f"Stored AlexNet in {folder / 'alex-1.safetensors'}",
    ]
    assert os.listdir(folder) == ["alex-1.safetensors"]
    assert (folder / "alex-1.safetensors").read_bytes() == (backbones / "alex-1.safetensors").read_bytes()
    assert iqa("weights", "get", "alex").code == 0 and server.asked == [ALEX, "/cdn"]


def test_the_publisher_serves_if_the_hub_does_not(iqa, server, backbones, folder):
    server.routes[VGG] = answer((backbones / "vgg-1.safetensors").read_bytes())
    result = iqa("weights", "get", "vgg")
    assert result.code == 0 and server.asked == [VGG_ON_THE_HUB, VGG]
    assert f"warning: {server.url}{VGG_ON_THE_HUB}: the server answered with the status 404" in result.err


def test_a_damaged_file_in_torchs_cache_is_passed_over(iqa, server, alex_file, folder, tmp_path):
    cached = tmp_path / "torch" / "hub" / "checkpoints" / "alexnet-owt-7be5be79.pth"
    cached.parent.mkdir(parents=True)
    cached.write_bytes(alex_file[:1000])
    server.routes[ALEX] = answer(alex_file)
    result = iqa("weights", "get", "alex", env={"TORCH_HOME": "", "XDG_CACHE_HOME": str(tmp_path)})
    assert result.code == 0 and f"warning: {cached}: it is cut short" in result.err and cached.exists()


FAILURES = {
    "the status 404": lambda data: answer(status=404),
    "the status 302": lambda data: answer(status=302, Location=ALEX),
    "cut short, after 1,000 of": lambda data: answer(data[:1000], Content_Length=len(data)),
    "it is cut short": lambda data: answer(data[:-1000]),
    "it is larger than the published file": lambda data: answer(data, Content_Length=10**12),
    "larger than the published": lambda data: answer(*[data] * 1000),
    "neither a .pth nor": lambda data: answer(b"<html>Sign in to this network</html>"),
    "the download failed": lambda data: lambda handler: handler.wfile.write(b"not HTTP\r\n\r\n"),
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failed_download_leaves_nothing_behind(iqa, server, alex_file, folder, cause):
    server.routes[ALEX] = FAILURES[cause](alex_file)
    result = iqa("weights", "get", "alex")
    error = result.err.splitlines()[-1]
    assert result.code == 2 and error.startswith(f"error: {server.url}{ALEX}: ") and cause in error
    assert error.endswith("run `iqa weights get alex --from FILE`") and not folder.parent.exists()


def test_a_mirror_must_be_a_web_address(iqa, folder, tmp_path):
    result = iqa("weights", "get", "alex", env={"IQA_WEIGHTS_MIRROR": str(tmp_path)})
    assert result.code == 2 and "not an http or https address; check IQA_WEIGHTS_MIRROR" in result.err


def test_a_server_that_does_not_speak_tls_cannot_be_reached_by_it(iqa, server, folder):
    result = iqa("weights", "get", "alex", env={"IQA_WEIGHTS_MIRROR": server.url.replace("http:", "https:")})
    assert result.code == 2 and "cannot be reached" in result.err and not folder.parent.exists()


def test_a_silent_server_is_given_up(server, monkeypatch):
    monkeypatch.setattr(download, "SILENT_SECONDS", 0.05)
    server.routes[ALEX] = answer(b"PK", server.go_on.wait)
    with pytest.raises(InputError, match="timed out"):
        list(download.chunks_of(server.url + ALEX, 100))


@pytest.mark.parametrize(("how", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_download_leaves_no_file(stalling, folder, tmp_path, how, code):
    with started("weights", "get", "alex", preexec_fn=heed_ctrl_c) as process:
        wait_until(lambda: stalling)
        process.send_signal(how)
        assert process.wait() == code
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_two_downloads_at_once_both_succeed(iqa, server, stalling, folder):
    with started("weights", "get", "alex") as first, started("weights", "get", "alex") as second:
        wait_until(lambda: len(stalling) == 2)
        server.go_on.set()
        assert (first.wait(), second.wait()) == (0, 0)
    assert os.listdir(folder) == ["alex-1.safetensors"] and "at hand" in iqa("weights").out


@pytest.mark.parametrize("flags", [(), ("--from", "alex.pth")], ids=["download", "file"])
def test_a_full_disk_leaves_nothing_behind(server, alex_file, folder, tmp_path, flags):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))

    server.routes[ALEX] = answer(alex_file)
    (tmp_path / "alex.pth").write_bytes(alex_file)
    with started("weights", "get", "alex", *flags, cwd=tmp_path, preexec_fn=limit) as process:
        error = process.communicate()[1].splitlines()[-1]
    assert process.returncode == 2 and error.startswith(f"error: {folder}: cannot be written")
    assert "IQA_WEIGHTS" in error and not folder.parent.exists()


def test_a_folder_that_cannot_be_written_is_found_before_the_download(iqa, server, folder):
    folder.parent.touch()
    result = iqa("weights", "get", "vgg")
    assert result.code == 2 and f"{folder}: cannot be written" in result.err and server.asked == []


def test_a_terminal_gets_a_progress_bar(server, alex_file, folder, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    server.routes[ALEX] = answer(alex_file)
    ours, theirs = pty.openpty()
    shown = b""
    with started("weights", "get", "alex", stderr=theirs), open(ours, "rb", buffering=0) as terminal:
        os.close(theirs)
        while b"Stored AlexNet" not in shown:
            shown += terminal.read(4096)
    assert b"9.9/244.4 MB" in shown
