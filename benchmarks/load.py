"""Closed-loop HTTP clients for servers that a benchmark has started on loopback."""

import asyncio
import re
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection

import numpy as np
import psutil


class Client:
    def __init__(self, port: int, token: str = "") -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=120)
        self._headers = {"Content-Type": "application/json"}
        if token:
            self._headers["Authorization"] = f"Bearer {token}"

    def ask(self, path: str, method: str = "GET", body: str | None = None) -> bytes:
        self._connection.request(method, path, body, self._headers)
        reply = self._connection.getresponse()
        content = reply.read()
        if reply.status != 200:
            raise RuntimeError(f"{method} {path} gave {reply.status}: {content[:300]!r}")
        return content

    def close(self) -> None:
        self._connection.close()


@contextmanager
def started(command: Sequence[str], port: int, ready_path: str) -> Iterator[psutil.Process]:
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(600):
                with suppress(ConnectionError), closing(Client(port)) as client:
                    client.ask(ready_path)
                    break
                time.sleep(0.1)
            yield server
        finally:
            server.terminate()


def latencies_ms(port: int, tokens: Sequence[str], paths: Sequence[str]) -> tuple[float, float]:
    """The median and 95th percentile, with a client for each token. Each asks again without a pause."""
    times = []

    # Bare streams in one thread: the clients share the cores with the server, so they should cost little.
    async def ask_all(token: str, own: Sequence[str]) -> None:
        head = f" HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\n\r\n"
        reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**24)
        for path in own:
            start = time.perf_counter()
            writer.write(f"GET {path}{head}".encode())
            headers = await reader.readuntil(b"\r\n\r\n")
            if not headers.startswith(b"HTTP/1.1 200"):
                raise RuntimeError(f"{path} gave {headers!r}")
            length = re.search(rb"content-length: (\d+)", headers)
            await (reader.readexactly(int(length[1])) if length else reader.readuntil(b"\r\n0\r\n\r\n"))
            times.append(1000 * (time.perf_counter() - start))
        writer.close()

    async def together() -> None:
        await asyncio.gather(*(ask_all(token, paths[n :: len(tokens)]) for n, token in enumerate(tokens)))

    asyncio.run(together())
    return float(np.median(times)), float(np.percentile(times, 95))
