package bt.profile.a2dp.sink;

import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.a2dp.stream.MediaStream;
import bt.profile.a2dp.stream.Role;
import bt.profile.a2dp.stream.RunningRole;
import java.time.Duration;
import java.util.List;

/** The running sink role: hands what each device streams to every audio sink. */
public final class Sink extends RunningRole {
  /** Allowed for our own part: a packet's way through the stack's queues and the decoder. */
  private static final Duration OWN_DELAY = Duration.ofMillis(10);

  private final @Kept AudioSinks sinks;
  private final @Kept KeptMap<MediaStream, Receiver> receivers;

  public Sink(ProfileContext context) {
    super(context, Role.SINK);
    sinks = new AudioSinks(context, this::reportDelay);
    receivers = new KeptMap<>(stream -> new Receiver(context, sinks, stream));
  }

  @Override
  protected void changed(MediaStream stream) {
    receivers.obtain(stream).streamChanged();
    if (stream.isEnding()) {
      detach(stream);
    }
    sinks.askDelays();
  }

  @Override
  protected void stopped() {
    receivers.values().forEach(Receiver::stop);
    List.copyOf(receivers.keySet()).forEach(this::detach);
  }

  private void detach(MediaStream stream) {
    receivers.remove(stream);
    stream.setMediaHandler(MediaStream.MediaHandler.NONE);
  }

  private void reportDelay() {
    Duration delay = sinks.longestDelay().plus(OWN_DELAY);
    receivers.keySet().forEach(stream -> stream.reportDelay(delay));
  }
}
