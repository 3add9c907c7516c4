#!/usr/bin/python3
"""h4-export PORT: gives each client of the host's socket a fresh controller of btvirt."""

import os
import select
import socket
import sys
import time
from io import FileIO

BTVIRT = "/tmp/bt-server-bredrle"
COMMAND, ACL, ISO = 1, 2, 5
BTVIRT_HANDLES = range(42, 50)
CONNECTION_TIMEOUT = 0x08


def packet_size(data: bytes) -> int:
    """The size of the H4 packet that starts the data, or 0 while it is incomplete."""
    header = 5 if data and data[0] in (ACL, ISO) else 4
    size = header + int.from_bytes(data[3:header], "little")
    return size if len(data) >= size else 0


def await_client(port: FileIO) -> None:
    """A port without a client always reports a hangup, so this sleeps until its state changes."""
    hangup = select.poll()
    hangup.register(port, select.POLLHUP)
    with select.epoll() as changes:
        changes.register(port, select.EPOLLIN | select.EPOLLOUT | select.EPOLLET)
        while hangup.poll(0):
            changes.poll()


def relay(port: FileIO, air: socket.socket) -> None:
    """Returns when the client has gone."""
    to_air = to_port = b""
    while True:
        sources: list[FileIO | socket.socket] = [port] if to_port else [port, air]
        readable = select.select(sources, [port] if to_port else [], [])[0]
        if port in readable:
            data = port.read(4096)
            if data == b"":
                return
            to_air += data or b""
            # btvirt misreads split headers and takes only commands and ACL data.
            while size := packet_size(to_air):
                if to_air[0] in (COMMAND, ACL):
                    air.sendall(to_air[:size])
                to_air = to_air[size:]
        if air in readable:
            to_port = air.recv(32768) or sys.exit("btvirt ended")
        if to_port:
            to_port = to_port[port.write(to_port) or 0 :]


def drop_links(air: socket.socket) -> None:
    """Sends Disconnect for each handle: btvirt tells nobody when a controller vanishes."""
    for handle in BTVIRT_HANDLES:
        air.sendall(bytes([COMMAND, 0x06, 0x04, 3, handle, 0, CONNECTION_TIMEOUT]))
    time.sleep(0.1)


def main() -> None:
    port = FileIO(sys.argv[1], "r+")
    os.set_blocking(port.fileno(), False)
    while True:
        await_client(port)
        with socket.socket(socket.AF_UNIX) as air:
            air.connect(BTVIRT)
            relay(port, air)
            drop_links(air)
        time.sleep(0.05)


if __name__ == "__main__":
    main()
