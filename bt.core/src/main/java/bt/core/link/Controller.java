package bt.core.link;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent;
import bt.core.device.ControllerInfo;
import bt.core.device.Devices;
import bt.core.device.PairingPolicy;
import bt.core.device.PairingQuestions;
import bt.core.device.Policies;
import bt.core.device.Quirks;
import bt.core.device.RemoteDevice;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import bt.hci.host.Hci;
import bt.hci.packet.HciCommand;
import bt.hci.packet.HciEvent;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A controller that is up, with all that the layers above it have in common. It lasts from one
 * power-on to the next power-off, and belongs to the stack thread.
 *
 * @param agent the pairing agent to ask now
 * @param events where events for listeners go
 * @param gone fails, with the cause, when the controller is lost or let go
 */
public record Controller(
    StackThread stack,
    Hci hci,
    ControllerInfo info,
    Devices devices,
    Quirks quirks,
    PairingPolicy policy,
    Supplier<PairingAgent> agent,
    Callbacks callbacks,
    Counters counters,
    Consumer<Event> events,
    CompletableFuture<Void> gone) {

  public <R> CompletableFuture<R> send(HciCommand<R> command) {
    return hci.send(command);
  }

  public <E extends HciEvent> Registration on(Class<E> type, Consumer<E> handler) {
    return hci.on(type, handler);
  }

  /** The device, which is remembered from now on if it was not known. */
  public RemoteDevice device(Address address) {
    return devices.get(address);
  }

  /**
   * Calls back once, when the controller is lost or let go. For layers, not for single requests.
   */
  public void onGone(Consumer<BluetoothException> handler) {
    Futures.onFailure(gone, handler);
  }

  /** Begins one pairing's talk with the agent. */
  public PairingQuestions questionsAbout(Supplier<Address> device) {
    return new PairingQuestions(
        stack, callbacks, agent.get(), () -> devices.get(device.get()).snapshot());
  }

  /** Whether a pairing may begin. A refusal is counted. */
  public boolean admitsPairing(Address device, Bearer bearer) {
    if (!policy.allows(device, bearer)) {
      counters.add("pairing.not-allowed");
      return false;
    }
    // Strangers must not be able to fill the store.
    if (policy.isInvited(device, bearer)
        || devices.find(device).filter(RemoteDevice::hasKeys).isPresent()
        || devices.all().stream().filter(RemoteDevice::hasKeys).count()
            < PairingPolicy.BOND_LIMIT) {
      return true;
    }
    refused(
        device,
        "pairing.store-full",
        PairingPolicy.BOND_LIMIT
            + " devices are bonded; unpair one, or begin the pairing on this side");
    return false;
  }

  /** Why the device gets no link, if its policy forbids every profile. */
  public Optional<BluetoothException> ban(Address device) {
    return devices
        .find(device)
        .filter(known -> Policies.forbidAll(known.snapshot()))
        .map(
            known ->
                new BluetoothException(
                    Reason.REFUSED, "the device's connection policy forbids it"));
  }

  /** Counts and reports a device that was turned away. */
  public void turnedAway(Address device, BluetoothException cause) {
    refused(device, "policy.refused", String.valueOf(cause.getMessage()));
  }

  private void refused(Address device, String counter, String reason) {
    counters.add(counter);
    events.accept(Event.of("refused", device).with("reason", reason));
  }

  public boolean hasQuirk(Address device, String quirk) {
    return quirks.has(devices.get(device).snapshot(), quirk);
  }

  /**
   * Reports, once, that a device has lost its half of a bond, and gives the failure to pass on. The
   * bond stays: a stranger with that address could otherwise evict it.
   */
  public BluetoothException keyMissing(Address device) {
    if (devices.get(device).setKeyMissing(true)) {
      events.accept(Event.of("key-missing", device));
    }
    return new BluetoothException(
        Reason.REFUSED,
        "the device has forgotten the bond (PIN or key missing); unpair it and pair again");
  }
}
