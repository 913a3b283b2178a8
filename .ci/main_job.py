"""A new user's first job, over HTTP, against the `hazop` that is installed beside this Python."""

import fcntl
import json
import os
import re
import socket
import struct
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode

browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())


def get(url: str) -> str:
    return browser.open(url).read().decode()


def post(url: str, form_url: str, body: bytes, content_type: str = "application/x-www-form-urlencoded") -> str:
    """Returns the address of the page that follows."""
    token = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', get(form_url))[0]
    return browser.open(urllib.request.Request(url, body, {"X-CSRFToken": token, "Content-Type": content_type})).url


def bring_up_loopback() -> None:
    """It is down in a new network namespace."""
    with socket.socket() as handle, suppress(PermissionError):
        fcntl.ioctl(handle, 0x8914, struct.pack("16sH22x", b"lo", 0x49))  # SIOCSIFFLAGS: up, loopback, running


def work(site: str, link: str, worksheet: bytes) -> None:
    account = {"username": "analyst", "password1": "mixed-approach-9", "password2": "mixed-approach-9"}
    post(link, link, urlencode(account).encode())
    upload = b'--x\r\nContent-Disposition: form-data; name="file"; filename="rows.csv"\r\n\r\n%s\r\n--x--' % worksheet
    preview = post(f"{site}/projects/from-file/", site, upload, "multipart/form-data; boundary=x")
    post(preview, preview, b"action=import")
    rows = f"{site}/api/v1/projects/1/deviations/"
    for _ in range(100):
        if results := json.loads(get(rows))["results"]:
            break
        time.sleep(0.2)
    assert [f"{row['assessment']['risk']:.2e}" for row in results] == ["1.08e-08", "3.23e-09"], results
    for kind in ("pdf", "docx", "xlsx"):
        job = post(f"{site}/projects/1/export/", site, f"format={kind}&paper=a4&sections=worksheet".encode())
        status = f"{site}/api/v1/jobs/{job.split('/')[-2]}/"
        for _ in range(300):
            if (state := json.loads(get(status)))["state"] in ("done", "failed"):
                break
            time.sleep(0.2)
        assert state["download"] and browser.open(state["download"]).read(4) in (b"%PDF", b"PK\x03\x04"), state
    example = post(f"{site}/projects/example/", site, b"")
    for page in (example, f"{site}/api/v1/docs/"):
        assets = re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', get(page))
        assert assets and all(asset.startswith("/") and browser.open(site + asset).read() for asset in assets), assets


def main() -> None:
    bring_up_loopback()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [str(Path(sys.executable).with_name("hazop")), "serve", "--port", str(port)]
    server = subprocess.Popen(command, env=os.environ | {"HAZOP_DATA_DIR": "data"}, stdout=subprocess.PIPE, text=True)
    try:
        link = next(line.strip() for line in server.stdout or () if "/setup/" in line)
        for _ in range(300):
            with suppress(OSError):
                get(f"http://127.0.0.1:{port}/healthz")
                break
            time.sleep(0.1)
        work(f"http://127.0.0.1:{port}", link, Path(sys.argv[1]).read_bytes())
    finally:
        server.terminate()
        server.wait()
    print("The main job works.")


if __name__ == "__main__":
    main()
