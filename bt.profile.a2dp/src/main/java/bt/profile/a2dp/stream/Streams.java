package bt.profile.a2dp.stream;

import bt.api.state.Kept;
import bt.api.state.KeptMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The streams with one device: at most one in each role. */
final class Streams {
  private final Codecs codecs;
  private final @Kept KeptMap<Proposal, MediaStream> streams;

  Streams(Codecs codecs, Function<Proposal, MediaStream> make) {
    this.codecs = codecs;
    streams = new KeptMap<>(make);
  }

  /** Makes the stream of a proposal that has been accepted. */
  MediaStream add(Proposal accepted) {
    MediaStream stream = streams.obtain(accepted);
    stream.configured();
    stream.setCodec(codecs.named(accepted.codec()));
    return stream;
  }

  void remove(MediaStream stream) {
    streams.values().remove(stream);
  }

  @Nullable MediaStream get(Role role) {
    return find(stream -> stream.role() == role).orElse(null);
  }

  boolean has(Role role) {
    return get(role) != null;
  }

  Optional<MediaStream> find(Predicate<MediaStream> which) {
    return streams.values().stream().filter(which).findFirst();
  }

  boolean isAnyOpening() {
    return find(stream -> stream.state() == MediaStream.State.OPENING).isPresent();
  }

  List<MediaStream> all() {
    return List.copyOf(streams.values());
  }
}
