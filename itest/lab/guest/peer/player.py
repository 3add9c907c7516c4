"""A media player without sound, which BlueZ serves over AVRCP."""

import os

import dbus
from dbus.service import method
from gi.repository import GLib

from bus import Exported, Properties, say

MPRIS = "org.mpris.MediaPlayer2.Player"
STEERING = "/run/player"


class Player(Exported):
    def __init__(self) -> None:
        self.track: Properties = {
            "xesam:title": "Track 1",
            "xesam:artist": ["Artist"],
            "xesam:album": "Album",
            "mpris:length": dbus.Int64(180_000_000),
        }
        super().__init__(
            "/player",
            MPRIS,
            PlaybackStatus="Stopped",
            Position=dbus.Int64(0),
            Metadata=self.metadata(),
            **{f"Can{verb}": True for verb in ("Play", "Pause", "GoNext", "GoPrevious", "Control")},
        )

    def metadata(self) -> dbus.Dictionary:
        return dbus.Dictionary(self.track, "sv")

    def steer(self, line: str) -> None:
        key, _, value = line.partition("=")
        if key == "Status":
            self.change(PlaybackStatus=value)
        else:
            self.track["xesam:" + key.lower()] = [value] if key == "Artist" else value
            self.change(Metadata=self.metadata())

    def read_steering(self, descriptor: int, condition: GLib.IOCondition) -> bool:
        for line in os.read(descriptor, 65536).decode().splitlines():
            self.steer(line)
        return GLib.SOURCE_CONTINUE

    def press(self, key: str, effect: str) -> None:
        say(key)
        self.steer(effect)

    @method(MPRIS)
    def Play(self) -> None:
        self.press("Play", "Status=Playing")

    @method(MPRIS)
    def Pause(self) -> None:
        self.press("Pause", "Status=Paused")

    @method(MPRIS)
    def Stop(self) -> None:
        self.press("Stop", "Status=Stopped")

    @method(MPRIS)
    def Next(self) -> None:
        self.press("Next", "Title=Next track")

    @method(MPRIS)
    def Previous(self) -> None:
        self.press("Previous", "Title=Previous track")


def start() -> None:
    player = Player()
    if not os.path.exists(STEERING):
        os.mkfifo(STEERING)
    GLib.io_add_watch(os.open(STEERING, os.O_RDWR), GLib.IO_IN, player.read_steering)
    player.register("org.bluez.Media1", "RegisterPlayer", player.properties)
