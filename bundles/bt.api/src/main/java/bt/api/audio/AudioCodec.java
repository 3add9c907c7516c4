package bt.api.audio;

import bt.api.Settings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * An A2DP codec, published as a service; higher ranked ones are tried first, unless the setting
 * {@code a2dp.codecs} or a {@link CodecPreference} says otherwise. Capabilities and configurations
 * are the codec specific information elements of A2DP 1.4, chapter 4.
 */
@ConsumerType
public interface AudioCodec {
  /** Turns audio into the payloads of media packets. It gets one call at a time. */
  @ConsumerType
  interface Encoder {
    /** How many frames each {@link #encode} takes. */
    int framesPerCall();

    /**
     * Gives what follows the RTP header: one payload or, if it has to be split, its fragments. The
     * array holds exactly {@link #framesPerCall} frames, and is used again for later calls.
     */
    List<byte[]> encode(short[] samples);

    /**
     * Asks for a share of the full bit rate: less on a congested link, and more as that recovers.
     * Stay within the configuration, since the sink is not told. {@link #framesPerCall} may change.
     *
     * @param percent from 1 to 100, at which every encoder starts
     */
    default void limitBitRate(int percent) {}

    /** What {@code bt dump} shows of the encoder, as strings, numbers and booleans. */
    default Map<String, Object> dump() {
      return Map.of();
    }
  }

  /** Turns the payloads of media packets into audio. It gets one call at a time. */
  @ConsumerType
  interface Decoder {
    /**
     * Gives the samples of one payload, or none if it is a fragment and more must follow.
     *
     * @throws bt.api.io.MalformedPacketException if it is damaged; the next is decoded as usual
     */
    short[] decode(byte[] payload);
  }

  /** A short name in lower case, such as {@code sbc}. */
  String name();

  /** The media codec type: 0 for SBC, 0xFF for a vendor's. */
  int type();

  /** What our source endpoint offers. */
  byte[] sourceCapabilities(Settings settings);

  /** What our sink endpoint offers. */
  byte[] sinkCapabilities(Settings settings);

  /** The best configuration within a peer's capabilities, in the preferred format if it has it. */
  Optional<byte[]> choose(byte[] peerCapabilities, PcmFormat preferred, Settings settings);

  /** The A2DP error code with which to reject a peer's configuration, or empty to accept it. */
  OptionalInt check(byte[] configuration);

  /** The audio format of a configuration that was chosen or accepted. */
  PcmFormat format(byte[] configuration);

  /** An encoder whose payloads take at most {@code maxPayload} bytes. */
  Encoder encoder(byte[] configuration, int maxPayload, Settings settings);

  /** A decoder for one stream, whose samples have the configuration's {@link #format}. */
  Decoder decoder(byte[] configuration);
}
