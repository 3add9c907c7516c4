"""An advertised GATT service with one open and one protected characteristic."""

import dbus
from dbus.service import method

from bus import Exported, Properties, say

CHARACTERISTIC = "org.bluez.GattCharacteristic1"


class Characteristic(Exported):
    def __init__(self, service: Exported, uuid: str, guard: str = "") -> None:
        super().__init__(
            f"{service.path}/{uuid}",
            CHARACTERISTIC,
            UUID=uuid,
            Service=service.path,
            Flags=[guard + "read", guard + "write", "notify"],
        )
        self.uuid = uuid
        self.value = b"hello"

    @method(CHARACTERISTIC, "a{sv}", "ay")
    def ReadValue(self, options: Properties) -> bytes:
        return self.value[options.get("offset", 0) :]

    @method(CHARACTERISTIC, "aya{sv}")
    def WriteValue(self, value: list[int], options: Properties) -> None:
        self.value = self.value[: options.get("offset", 0)] + bytes(value)
        say("write", self.uuid, self.value.hex())
        self.change(Value=dbus.ByteArray(self.value))

    @method(CHARACTERISTIC)
    def StartNotify(self) -> None:
        say("subscribed", self.uuid)

    @method(CHARACTERISTIC)
    def StopNotify(self) -> None:
        say("unsubscribed", self.uuid)


class Application(Exported):
    def __init__(self, *parts: Exported) -> None:
        super().__init__("/app", "")
        self.parts = parts

    @method("org.freedesktop.DBus.ObjectManager", "", "a{oa{sa{sv}}}")
    def GetManagedObjects(self) -> dict[str, dict[str, Properties]]:
        return {part.path: {part.interface: part.properties} for part in self.parts}


def start() -> None:
    service = Exported("/app/s", "org.bluez.GattService1", UUID="fff0", Primary=True)
    application = Application(
        service, Characteristic(service, "fff1"), Characteristic(service, "fff2", "encrypt-")
    )
    advertisement = Exported(
        "/advert",
        "org.bluez.LEAdvertisement1",
        Type="peripheral",
        LocalName="bluez-lab",
        ServiceUUIDs=["fff0"],
        Discoverable=True,
    )
    application.register("org.bluez.GattManager1", "RegisterApplication", {})
    advertisement.register("org.bluez.LEAdvertisingManager1", "RegisterAdvertisement", {})
