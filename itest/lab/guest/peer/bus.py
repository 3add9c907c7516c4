"""What the peer's programs share of D-Bus."""

import os
from typing import Any

import dbus
import dbus.service
from dbus.mainloop.glib import DBusGMainLoop

PROPERTIES = "org.freedesktop.DBus.Properties"
Properties = dict[str, Any]

BUS = dbus.SystemBus(mainloop=DBusGMainLoop())


def say(*words: object) -> None:
    print(*words, flush=True)


def bluez(interface: str, path: str = "/org/bluez/hci0") -> dbus.Interface:
    return dbus.Interface(BUS.get_object("org.bluez", path), interface)


class Exported(dbus.service.Object):
    """An object of ours with one interface and its properties."""

    def __init__(self, path: str, interface: str, **properties: object) -> None:
        super().__init__(BUS, path)
        self.path = dbus.ObjectPath(path)
        self.interface = interface
        self.properties: Properties = properties

    def register(self, manager: str, method: str, options: Properties) -> None:
        """Does not wait, because BlueZ calls the object before it answers."""

        def fail(error: dbus.DBusException) -> None:
            say(error)
            os._exit(1)

        bluez(manager).get_dbus_method(method)(
            self.path,
            dbus.Dictionary(options, "sv"),
            reply_handler=lambda: say("registered"),
            error_handler=fail,
        )

    def change(self, **properties: object) -> None:
        self.properties.update(properties)
        self.PropertiesChanged(self.interface, properties, [])

    @dbus.service.method(PROPERTIES, "s", "a{sv}")
    def GetAll(self, interface: str) -> Properties:
        return self.properties

    @dbus.service.signal(PROPERTIES, "sa{sv}as")
    def PropertiesChanged(self, interface: str, changed: Properties, gone: list[str]) -> None:
        pass
