package bt.demo;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/** The user's side of the demo: it follows the adapter's states and compares pairing codes. */
final class Phone implements AdapterListener, PairingAgent {
  static final String ID = "phone";

  private final List<AdapterState> states = new CopyOnWriteArrayList<>();
  private final CompletableFuture<String> carPasskey;
  private volatile String passkey = "";

  Phone(CompletableFuture<String> carPasskey) {
    this.carPasskey = carPasskey;
  }

  /** Wires the phone to its adapter, which then waits to be turned on. */
  void start(VirtualAdapter adapter, Path store, Path snoop) throws IOException {
    adapter.publish(AdapterListener.class, this);
    adapter.publish(PairingAgent.class, this);
    adapter.configure(
        Map.of(
            "autostart",
            "false",
            "profiles",
            "gatt,a2dp-source,avrcp-target",
            "store",
            store.toString(),
            "snoop",
            snoop.toString()));
  }

  boolean hasReached(AdapterState state) {
    return states.lastIndexOf(state) > 0;
  }

  /** The states that the adapter has passed through since the last call. */
  String takeStates() {
    String path = states.stream().map(AdapterState::name).collect(Collectors.joining(" → "));
    states.clear();
    return path;
  }

  /** The code that was compared, or empty text. */
  String passkey() {
    return passkey;
  }

  @Override
  public void leStateChanged(Adapter adapter, AdapterState from, AdapterState to) {
    states.addAll(states.isEmpty() ? List.of(from, to) : List.of(to));
  }

  @Override
  public IoCapability ioCapability() {
    return IoCapability.DISPLAY_YES_NO;
  }

  @Override
  public CompletableFuture<Boolean> confirm(Device device, int code) {
    passkey = Car.digitsOf(code);
    return carPasskey.thenApply(passkey::equals);
  }
}
