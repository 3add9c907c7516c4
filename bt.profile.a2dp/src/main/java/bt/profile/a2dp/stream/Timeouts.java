package bt.profile.a2dp.stream;

import java.time.Duration;

/** How long each waiting state lasts. */
final class Timeouts {
  /** For an answer, or for the peer's next step in opening a stream. */
  static final Duration ANSWER = Duration.ofSeconds(6);

  /** For the end of a stream. A peer that has forgotten the stream does not answer Abort. */
  static final Duration RELEASE = Duration.ofSeconds(2);

  /** For an SDP search or an L2CAP channel, which may have to page the device first. */
  static final Duration CHANNEL = Duration.ofSeconds(25);

  /** For a peer that opened signalling to set up its streams, before we do. */
  static final Duration PEERS_TURN = Duration.ofSeconds(2);

  /** After a collision, for the end with the lower address. */
  static final Duration SHORT_BACK_OFF = Duration.ofMillis(200);

  /** After a collision, for the other end. */
  static final Duration LONG_BACK_OFF = Duration.ofMillis(1500);

  /** Before signalling without a stream is closed. */
  static final Duration UNUSED = Duration.ofSeconds(10);

  /** Between the last audio being heard and Suspend. */
  static final Duration LINGER = Duration.ofSeconds(1);

  /** Before a stream that the sink suspended, or would not start, is started again. */
  static final Duration RESTART = Duration.ofSeconds(3);

  /** For a codec that is being replaced, before its streams fall back to another. */
  static final Duration CODEC_RETURN = Duration.ofSeconds(2);

  /** Besides the sink's delay, for the audio before a change of codec to leave and be suspended. */
  static final Duration DRAIN = Duration.ofSeconds(8);

  /** Between closing a stream and setting up its successor, for the sink to free its endpoint. */
  static final Duration REOPEN = Duration.ofMillis(200);

  private Timeouts() {}
}
