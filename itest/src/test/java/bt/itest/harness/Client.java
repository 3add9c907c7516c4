package bt.itest.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.adapter.Device;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;

/**
 * A profile that lends its context to the test, to look at other adapters over the air. It runs
 * where the {@code profiles} setting names {@value #NAME}.
 */
public final class Client {
  public static final String NAME = "client";
  private static final int L2CAP = 0x0100;

  private final ProfileContext context;

  private Client(ProfileContext context) {
    this.context = context;
  }

  static RunningProfile start(ProfileContext context) {
    context.publish(Client.class, new Client(context));
    return new RunningProfile() {};
  }

  /** Runs a request on the profile's thread, and waits for its result. */
  public <T> T call(Function<ProfileContext, CompletableFuture<T>> request) {
    return Await.result(context.call(() -> request.apply(context)));
  }

  /** The service classes in the other adapter's SDP records. */
  public List<UUID> browse(Node other) {
    return call(profile -> profile.searchRecords(other.address(), Uuids.of(L2CAP))).stream()
        .flatMap(record -> record.serviceClasses().stream())
        .toList();
  }

  /** The devices that an inquiry finds. It takes a millisecond of the clock. */
  public List<Device> inquire(ManualScheduler clock) {
    Duration length = Duration.ofMillis(1);
    List<Device> found = new CopyOnWriteArrayList<>();
    CompletableFuture<Void> inquiry =
        context.adapter().inquire(length, sighting -> found.add(sighting.device()));
    // The radio reports devices at once, so all are in when it has turned down a later command.
    call(profile -> profile.vendorCommand(0, new byte[0]).handle((result, unknown) -> true));
    clock.advance(length);
    Await.result(inquiry);
    return found;
  }

  /** Opens an L2CAP channel to the other adapter. */
  public Conversation connect(Node other, int psm) {
    Conversation conversation = new Conversation();
    conversation.channel =
        call(profile -> profile.connect(other.address(), psm, 672, channel -> conversation));
    return conversation;
  }

  /** The client's end of a channel. */
  public final class Conversation implements Channel.Handler {
    private final BlockingQueue<byte[]> received = new LinkedBlockingQueue<>();
    private Channel channel;
    private volatile boolean closed;

    public void say(String text) {
      boolean queued = call(profile -> completedFuture(channel.send(text.getBytes(UTF_8))));
      assertThat(queued).as("the channel takes a packet").isTrue();
    }

    /** Sends a packet, and waits for one in return. */
    public String ask(String text) {
      say(text);
      Await.until("an answer comes", () -> !received.isEmpty());
      return new String(received.remove(), UTF_8);
    }

    public void awaitClosed() {
      Await.until("the channel is closed", () -> closed);
    }

    @Override
    public void received(byte[] packet) {
      received.add(packet);
    }

    @Override
    public void closed(String reason) {
      closed = true;
    }
  }
}
