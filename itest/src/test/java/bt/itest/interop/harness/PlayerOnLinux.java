package bt.itest.interop.harness;

import java.util.LinkedHashMap;
import java.util.Map;

/** A connected device's player, as a program on Linux steers it through BlueZ. */
public final class PlayerOnLinux {
  private static final String CALL = "dbus-send --system --print-reply --dest=org.bluez";
  private static final String PLAYER = "org.bluez.MediaPlayer1";

  /** dbus-send cannot spell the filter, a dictionary of variants. */
  private static final String LIST =
      """
      import sys, dbus
      folder = dbus.Interface(dbus.SystemBus().get_object("org.bluez", sys.argv[1]), "org.bluez.MediaFolder1")
      folder.ChangeFolder(dbus.ObjectPath(sys.argv[1] + "/NowPlaying"))
      for path, item in folder.ListItems({"Start": dbus.UInt32(0), "End": dbus.UInt32(99)}).items():
          print(path, item.get("Name") or item["Metadata"]["Title"])
      """;

  private final Linux linux;
  private final String path;

  /** Waits until BlueZ can browse it. */
  public PlayerOnLinux(Linux linux, String device) {
    this.linux = linux;
    this.path = "/org/bluez/hci0/dev_%s/player0".formatted(device.replace(':', '_'));
    linux.await(
        "%s %s org.freedesktop.DBus.Properties.Get string:org.bluez.MediaFolder1 string:Name",
        CALL, path);
  }

  /** The D-Bus paths of the queue's items, by title and in order. */
  public Map<String, String> queue() {
    Map<String, String> items = new LinkedHashMap<>();
    linux
        .sh("PYTHONUTF8=1 python3 -c '%s' %s", LIST, path)
        .lines()
        .map(line -> line.split(" ", 2))
        .forEach(fields -> items.put(fields[1], fields[0]));
    return items;
  }

  public void play(String item) {
    linux.sh("%s %s org.bluez.MediaItem1.Play", CALL, item);
  }

  /** Sets Repeat or Shuffle. */
  public void set(String property, String value) {
    linux.sh(
        "%s %s org.freedesktop.DBus.Properties.Set string:%s string:%s variant:string:%s",
        CALL, path, PLAYER, property, value);
  }
}
