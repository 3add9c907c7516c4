"""bluetoothd as an LE central or peripheral, steered as itest/ble-host/peer.js is."""

import os
import time
from collections.abc import Callable
from typing import TypeVar

import dbus
from gi.repository import GLib

import gatt
from bus import BUS, PROPERTIES, Properties, bluez, say

ADAPTER = "org.bluez.Adapter1"
DEVICE = "org.bluez.Device1"
COMMANDS = "/run/le"
PATIENCE_SECONDS = 60

T = TypeVar("T")


def until(probe: Callable[[], T | None]) -> T:
    end = time.monotonic() + PATIENCE_SECONDS
    while not (found := probe()):
        if time.monotonic() > end:
            raise TimeoutError("it did not happen")
        time.sleep(0.1)
    return found


def objects(interface: str, under: str) -> dict[str, Properties]:
    managed = bluez("org.freedesktop.DBus.ObjectManager", "/").GetManagedObjects()
    return {
        path: parts[interface]
        for path, parts in managed.items()
        if path.startswith(under) and interface in parts
    }


def path_of(address: str) -> str:
    return "/org/bluez/hci0/dev_" + address.replace(":", "_")


def short(uuid: str) -> str:
    return uuid[4:8]


class Commands:
    """Each public method is a command, and gives its answer."""

    def __init__(self) -> None:
        self._path = ""

    def serve(self) -> None:
        gatt.start()

    def refuse_pairing(self) -> None:
        bluez(PROPERTIES).Set(ADAPTER, "Pairable", False)

    def accept_pairing(self) -> None:
        bluez(PROPERTIES).Set(ADAPTER, "Pairable", True)

    def forget(self, address: str) -> None:
        bluez(ADAPTER).RemoveDevice(path_of(address))

    def scan(self) -> None:
        bluez(ADAPTER).SetDiscoveryFilter({"Transport": "le"})
        bluez(ADAPTER).StartDiscovery()

    def find(self, address: str) -> str:
        self._path = path_of(address)
        name = until(lambda: self._property("Name"))
        bluez(ADAPTER).StopDiscovery()
        return str(name)

    def connect(self, address: str) -> None:
        self._path = path_of(address)
        bluez(DEVICE, self._path).Connect(timeout=PATIENCE_SECONDS)
        until(lambda: self._property("ServicesResolved") or not self._property("Connected"))

    def disconnect(self) -> None:
        bluez(DEVICE, self._path).Disconnect()

    def characteristics(self) -> str:
        services = objects("org.bluez.GattService1", self._path)
        return " ".join(
            f"{short(services[found['Service']]['UUID'])}/{short(found['UUID'])}"
            for found in objects(gatt.CHARACTERISTIC, self._path).values()
            if found["Service"] in services
        )

    def pair(self) -> None:
        bluez(DEVICE, self._path).Pair()

    def read(self, uuid: str) -> str:
        return bytes(self._characteristic(uuid).ReadValue(dbus.Dictionary({}, "sv"))).hex()

    def write(self, uuid: str, value: str) -> None:
        self._characteristic(uuid).WriteValue(
            dbus.ByteArray(bytes.fromhex(value)), dbus.Dictionary({"type": "request"}, "sv")
        )

    def subscribe(self, uuid: str) -> None:
        def changed(interface: str, values: Properties, gone: list[str]) -> None:
            if "Value" in values:
                say("notified", uuid, bytes(values["Value"]).hex())

        characteristic = self._characteristic(uuid)
        BUS.add_signal_receiver(changed, "PropertiesChanged", path=characteristic.object_path)
        characteristic.StartNotify()

    def _property(self, name: str) -> object:
        return objects(DEVICE, self._path).get(self._path, {}).get(name)

    def _characteristic(self, uuid: str) -> dbus.Interface:
        for path, found in objects(gatt.CHARACTERISTIC, self._path).items():
            if short(found["UUID"]) == uuid:
                return bluez(gatt.CHARACTERISTIC, path)
        raise LookupError(f"no characteristic {uuid}")


def start() -> None:
    commands = Commands()
    if not os.path.exists(COMMANDS):
        os.mkfifo(COMMANDS)
    # Open for writing too, so that it does not end with each writer.
    lines = open(os.open(COMMANDS, os.O_RDWR), "rb", buffering=0)

    def obey(source: object, condition: int) -> bool:
        number, name, *arguments = lines.readline().decode().split()
        try:
            say(number, "ok", getattr(commands, name.replace("-", "_"))(*arguments) or "")
        except (dbus.DBusException, LookupError, TimeoutError) as error:
            say(number, "error", error)
        return True

    GLib.io_add_watch(lines, GLib.IO_IN, obey)
    say("ready")
