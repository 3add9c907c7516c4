#!/usr/bin/python3
"""The D-Bus clients that BlueZ needs in order to pair, play and serve.

peer agent CAPABILITY  accept every pairing, with the PIN 0000. The passkey to type is in
             /share/passkey (it waits while that is empty), or 0 without the file
peer player  an AVRCP player; prints the keys it gets. Steer it by writing lines
             such as Title=x, Artist=x, Album=x, Status=Playing to /run/player
peer gatt    advertise "bluez-lab" with service fff0: fff1 (read, write, notifies
             what is written) and fff2 (the same, on encrypted links only)
peer le      an LE central or peripheral that obeys the lines written to /run/le;
             the commands are in /opt/peer/le.py"""

import sys

from gi.repository import GLib

import agent
import gatt
import le
import player


def main() -> None:
    match sys.argv[1:]:
        case ["agent", capability]:
            agent.start(capability)
        case ["player"]:
            player.start()
        case ["gatt"]:
            gatt.start()
        case ["le"]:
            le.start()
        case _:
            sys.exit(__doc__)
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
