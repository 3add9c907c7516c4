package bt.transport.linux;

import java.util.List;
import java.util.Optional;

/** Why an adapter cannot be had, and what to do about it. */
record Advice(Machine machine, String adapter) {
  private static final String NO_CAPABILITY =
      "it needs the capability CAP_NET_ADMIN; run bt as root, or as the service bluedock.service, which has it";

  String on(Refusal refusal) {
    return switch (refusal.errno) {
      case Errno.EAFNOSUPPORT, Errno.EPROTONOSUPPORT ->
          "the kernel offers no Bluetooth here; try 'modprobe bluetooth', and give a container the host's network";
      case Errno.EPERM, Errno.EACCES ->
          machine.lacksNetAdmin()
              ? NO_CAPABILITY
              : "permission denied; CAP_NET_ADMIN must be the host's, not a user namespace's, and AppArmor or SELinux must allow Bluetooth sockets";
      case Errno.ENODEV -> missing();
      case Errno.ERFKILL -> blocked();
      case Errno.EUSERS ->
          "another program has the adapter's user channel; stop it (another bt, perhaps)";
      case Errno.EBUSY -> busy();
      default ->
          "the kernel could not start the adapter: "
              + refusal.getMessage()
              + "; 'dmesg' may name missing firmware";
    };
  }

  /** What shows without asking the kernel for the adapter. */
  Optional<String> beforehand() {
    if (machine.isBlocked(adapter, "soft") || machine.isBlocked(adapter, "hard")) {
      return Optional.of(blocked());
    }
    return machine.lacksNetAdmin() ? Optional.of(NO_CAPABILITY) : Optional.empty();
  }

  private String missing() {
    List<String> present = machine.adapters();
    return "there is no such adapter; "
        + (present.isEmpty()
            ? "plug one in, and see whether 'dmesg' shows it"
            : "plug it in, or choose from " + String.join(", ", present));
  }

  private String blocked() {
    return machine.isBlocked(adapter, "hard")
        ? "rfkill has a hard block on the adapter; turn on the machine's wireless switch, or enable Bluetooth in its firmware"
        : "rfkill blocks the adapter; run 'rfkill unblock bluetooth'";
  }

  private String busy() {
    return machine.runsBluetoothd()
        ? "bluetoothd holds the adapter; run 'systemctl mask --now bluetooth', or for now 'btmgmt --index %s power off'"
            .formatted(adapter)
        : "the adapter is up, or the kernel is still setting it up; run 'btmgmt --index %s power off'"
            .formatted(adapter);
  }
}
