package bt.itest.interop.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.harness.Checkout;
import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Log;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Another stack as an LE central or peripheral. Both kinds obey the same lines: see {@code
 * itest/ble-host/peer.js} and {@code itest/lab/guest/peer/le.py}.
 */
final class Peer {
  private static final String BLE_HOST_ADDRESS = "C6:5A:10:20:30:40";

  private final String address;
  private final String transport;
  private final Consumer<String> input;
  private final Log output;
  private int commands;

  private Peer(String address, String transport, Consumer<String> input, Log output) {
    this.address = address;
    this.transport = transport;
    this.input = input;
    this.output = output;
    output.await("^ready");
  }

  /** BlueZ would call a dual-mode device on Classic, so its Classic is off. */
  static Peer central(Bench bench, Judge judge, Pairing pairing) {
    return judge == Judge.BLE_HOST ? bleHost(bench, pairing) : bluez(bench, judge, pairing, false);
  }

  /** Advertises and serves what {@link bt.itest.sample.gatt.EchoService} has. */
  static Peer peripheral(Bench bench, Judge judge, Pairing pairing) {
    Peer peer =
        judge == Judge.BLE_HOST ? bleHost(bench, pairing) : bluez(bench, judge, pairing, true);
    peer.run("serve");
    if (judge != Judge.BLE_HOST) {
      peer.output.await("^registered\\s+registered");
    }
    return peer;
  }

  String address() {
    return address;
  }

  /** Gives our stack a controller on the peer's air. */
  String transport() {
    return transport;
  }

  /** Its lines, such as "write UUID HEX" and "notified UUID HEX". */
  Log news() {
    return output;
  }

  /** Gives "ok ANSWER" or "error CAUSE". */
  String attempt(String... words) {
    int number = ++commands;
    input.accept(number + " " + String.join(" ", words));
    return output.await("^" + number + " (.*)\\n");
  }

  /** Gives the answer to a command that must succeed. */
  String run(String... words) {
    String outcome = attempt(words);
    assertThat(outcome).as("the peer's %s", words[0]).startsWith("ok");
    return outcome.substring("ok".length()).strip();
  }

  private static Peer bleHost(Bench bench, Pairing pairing) {
    Path folder = Checkout.ROOT.resolve("itest/ble-host");
    assertThat(folder.resolve("node_modules/ble-host")).as("what 'npm ci' installs").exists();
    Path socket = bench.file("radio.sock");
    bench.home().start("radio", "unix:" + socket).err().await("listening on");
    Job node =
        bench.start(
            "node",
            folder.resolve("peer.js").toString(),
            socket.toString(),
            BLE_HOST_ADDRESS,
            pairing == Pairing.LEGACY ? "legacy" : "sc");
    return new Peer(BLE_HOST_ADDRESS, "unix:" + socket, node::type, node.out());
  }

  private static Peer bluez(Bench bench, Judge judge, Pairing pairing, boolean classic) {
    Linux linux = bench.linux(judge == Judge.BLUEZ_ON_BTVIRT ? Air.BTVIRT : Air.RADIO);
    if (judge == Judge.NEWER_BLUEZ) {
      linux.afterTest(startBluez(12));
      linux.sh("%s", startBluez(13));
    }
    if (!classic || pairing == Pairing.LEGACY) {
      linux.afterTest(setModes("bredr on", "ssp on", "sc on"));
      linux.sh(
          "%s",
          setModes(
              classic ? "bredr on" : "bredr off", pairing == Pairing.LEGACY ? "sc off" : "sc on"));
    }
    Log output = linux.serve("le", "peer le");
    return new Peer(
        linux.address(), linux.transport(), line -> linux.sh("echo %s >/run/le", line), output);
  }

  private static String startBluez(int debianRelease) {
    return "start-bluez %d && until grep -qs registered agent.log; do sleep 0.1; done"
        .formatted(debianRelease);
  }

  private static String setModes(String... modes) {
    return Stream.of(modes)
        .map(mode -> "btmgmt " + mode + " && ")
        .collect(Collectors.joining("", "btmgmt power off && ", "btmgmt power on"));
  }
}
