"""A pairing agent that says yes to everything, and prints what it was asked."""

import time
from pathlib import Path

from dbus.service import method

from bus import PROPERTIES, Exported, bluez, say

AGENT = "org.bluez.Agent1"
PASSKEY = Path("/share/passkey")


class Agent(Exported):
    @method(AGENT, "o", "s")
    def RequestPinCode(self, device: str) -> str:
        say("pin", device)
        return "0000"

    @method(AGENT, "o", "u")
    def RequestPasskey(self, device: str) -> int:
        while PASSKEY.exists():
            if digits := PASSKEY.read_text():
                return int(digits)
            time.sleep(0.1)
        return 0

    @method(AGENT, "ouq")
    def DisplayPasskey(self, device: str, passkey: int, typed: int) -> None:
        say(f"passkey {passkey:06d}", device)

    @method(AGENT, "ou")
    def RequestConfirmation(self, device: str, passkey: int) -> None:
        say(f"confirm {passkey:06d}", device)

    @method(AGENT, "o")
    def RequestAuthorization(self, device: str) -> None:
        say("authorize", device)

    @method(AGENT, "os")
    def AuthorizeService(self, device: str, uuid: str) -> None:
        say("service", uuid, device)


def start(capability: str) -> None:
    agent = Agent("/agent", AGENT)
    manager = bluez("org.bluez.AgentManager1", "/org/bluez")
    manager.RegisterAgent(agent.path, capability)
    manager.RequestDefaultAgent(agent.path)
    for name in "Powered", "Pairable", "Discoverable":
        bluez(PROPERTIES).Set("org.bluez.Adapter1", name, True)
    say("registered")
