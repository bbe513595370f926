"""Drives headless Chromium and Firefox through one protocol, WebDriver BiDi."""
import contextlib
import json
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile
import time
import urllib.request

import websocket

TIMEOUT_SECONDS = 120
CHROMIUM_FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                  "--disable-sync", "--disable-background-networking", "--disable-component-update"]
FIREFOX_PREFERENCES = 'user_pref("network.dns.disabled", true);\n'


def wait_until(predicate, description):
    """Returns the first true result of `predicate`."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (result := predicate()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"timeout after {TIMEOUT_SECONDS} s, waiting for {description}")
        time.sleep(0.02)
    return result


def start_process(stack, arguments, marker):
    """Starts a process group that `stack` kills. Returns the word after `marker` in its output."""
    directory = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
    log_path = pathlib.Path(directory, "log")
    with log_path.open("w") as log:
        process = stack.enter_context(subprocess.Popen(
            arguments, stdout=log, stderr=log, start_new_session=True,
            env={**os.environ, "TMPDIR": directory}))
    stack.callback(os.killpg, process.pid, signal.SIGKILL)

    def read_word():
        output = log_path.read_text(errors="replace")
        if process.poll() is not None:
            raise RuntimeError(f"{arguments[0]} exited with {process.returncode}: {output}")
        word, newline, _ = output.partition(marker)[2].partition("\n")
        return newline and word.strip(" .")

    return wait_until(read_word, f"{arguments[0]} to start")


def start_chromium(stack):
    port = start_process(stack, ["chromedriver", "--port=0"], "started successfully on port")
    options = {"binary": shutil.which("chromium"),
               "args": CHROMIUM_FLAGS + ["--no-sandbox"] * (os.geteuid() == 0)}
    request = {"capabilities": {"alwaysMatch": {"goog:chromeOptions": options,
                                                "webSocketUrl": True}}}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://127.0.0.1:{port}/session", json.dumps(request).encode(),
                     TIMEOUT_SECONDS) as reply:
        return Browser(stack, json.load(reply)["value"]["capabilities"]["webSocketUrl"])


def start_firefox(stack):
    profile = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
    pathlib.Path(profile, "user.js").write_text(FIREFOX_PREFERENCES)
    url = start_process(stack, [shutil.which("firefox-esr") or "firefox", "--headless",
                                "--no-remote", "--profile", profile, "--remote-debugging-port=0"],
                        "WebDriver BiDi listening on")
    return Browser(stack, url + "/session", needs_session=True)


class Browser:
    """One tab. `log_messages` collects its console messages and uncaught errors."""

    def __init__(self, stack, url, needs_session=False):
        self.socket = websocket.create_connection(
            url, TIMEOUT_SECONDS, suppress_origin=True, skip_utf8_validation=True,
            http_no_proxy=["127.0.0.1", "localhost"])
        stack.callback(self.socket.shutdown)
        self.log_messages = []
        if needs_session:
            self.send_command("session.new", capabilities={})
        self.context = self.send_command("browsingContext.create", type="tab")["context"]
        self.send_command("session.subscribe", events=["log.entryAdded"], contexts=[self.context])

    def send_command(self, method, **parameters):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        while (message := json.loads(self.socket.recv()))["type"] == "event":
            self.log_messages.append(message["params"]["text"])
        if message["type"] == "error":
            raise RuntimeError(f"{method} failed: {message['message']}")
        return message["result"]

    def send_tab_command(self, method, **parameters):
        return self.send_command(method, context=self.context, **parameters)

    def set_viewport(self, width, height):
        self.send_tab_command("browsingContext.setViewport",
                              viewport={"width": width, "height": height})

    def open_url(self, url):
        self.send_tab_command("browsingContext.navigate", url=url, wait="complete")

    def go_back(self, expected_url):
        def has_loaded():
            with contextlib.suppress(RuntimeError):  # the old document can vanish during a script
                return self.evaluate_expression("[location.href, document.readyState]") == [
                    expected_url, "complete"]

        self.send_tab_command("browsingContext.traverseHistory", delta=-1)
        wait_until(has_loaded, expected_url)

    def run_script(self, script):
        """Returns the serialized result of `script`, which is awaited if it is a promise."""
        reply = self.send_command("script.evaluate", expression=script, awaitPromise=True,
                                  target={"context": self.context})
        if reply["type"] == "exception":
            raise RuntimeError(f"{script[:200]} threw {reply['exceptionDetails']['text']}")
        return reply["result"]

    def evaluate_expression(self, expression):
        script = f"Promise.resolve({expression}).then((value) => JSON.stringify(value ?? null))"
        return json.loads(self.run_script(script)["value"])

    def press_keys(self, keys):
        actions = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.send_tab_command("input.performActions",
                              actions=[{"type": "key", "id": "keyboard", "actions": actions}])

    def drag_pointer(self, pointer_type, points):
        """Presses a "mouse" or "touch" pointer at `points[0]`, and releases it at `points[-1]`."""
        moves = [{"type": "pointerMove", "x": x, "y": y} for x, y in points]
        actions = [moves[0], {"type": "pointerDown", "button": 0}, *moves[1:],
                   {"type": "pointerUp", "button": 0}]
        self.send_tab_command("input.performActions", actions=[
            {"type": "pointer", "id": pointer_type, "parameters": {"pointerType": pointer_type},
             "actions": actions}])
