package bt.itest.harness;

import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** A pairing agent whose answers the test gives, when it chooses. */
public final class User implements PairingAgent {
  /** The digits that the agent was told to show or to compare. */
  public final CompletableFuture<Integer> shown = new CompletableFuture<>();

  /** The answer to "pair?" and to "are these the same digits?". */
  public final CompletableFuture<Boolean> agrees = new CompletableFuture<>();

  public final CompletableFuture<OptionalInt> passkey = new CompletableFuture<>();
  public final CompletableFuture<Optional<String>> pin = new CompletableFuture<>();

  /** Whether the pairing worked, as the agent was told. */
  public final CompletableFuture<Boolean> outcome = new CompletableFuture<>();

  private final List<String> questions = new CopyOnWriteArrayList<>();
  private final IoCapability capability;

  private User(IoCapability capability) {
    this.capability = capability;
  }

  /** Publishes a user for one adapter. */
  public static User at(Node node, IoCapability capability) {
    User user = new User(capability);
    node.publish(PairingAgent.class, user);
    return user;
  }

  /** The names of the agent's methods that were called with a question or with digits. */
  public List<String> questions() {
    return List.copyOf(questions);
  }

  @Override
  public IoCapability ioCapability() {
    return capability;
  }

  @Override
  public CompletableFuture<Boolean> authorize(Device device) {
    questions.add("authorize");
    return agrees;
  }

  @Override
  public CompletableFuture<Boolean> confirm(Device device, int digits) {
    questions.add("confirm");
    shown.complete(digits);
    return agrees;
  }

  @Override
  public void display(Device device, int digits) {
    questions.add("display");
    shown.complete(digits);
  }

  @Override
  public CompletableFuture<OptionalInt> requestPasskey(Device device) {
    questions.add("requestPasskey");
    return passkey;
  }

  @Override
  public CompletableFuture<Optional<String>> requestPin(Device device) {
    questions.add("requestPin");
    return pin;
  }

  @Override
  public void finished(Device device, boolean paired) {
    outcome.complete(paired);
  }
}
