package bt.profile.a2dp.source;

import bt.api.Settings;
import bt.api.audio.PcmFormat;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.osgi.service.metatype.annotations.Option;

/** The source's settings, as they are now. */
record SourceSettings(Settings all) {
  /** With the RTP and L2CAP headers, this fills one 2-DH5 baseband packet. */
  private static final int DEFAULT_PAYLOAD = 663;

  private static final int LEAST_PAYLOAD = 64;
  private static final String DEFAULT_RATE = "44100";

  /** Declares the settings to the command line. */
  @ObjectClassDefinition(id = "bt.settings.a2dp", pid = "bt.settings.a2dp", name = "A2DP")
  @interface Declaration {
    @AttributeDefinition(
        description = "The most bytes of audio in one media packet",
        min = "" + LEAST_PAYLOAD,
        max = "65523")
    int a2dp_payload_max() default DEFAULT_PAYLOAD;

    @AttributeDefinition(
        description = "The sample rate to ask of a sink; 'source' follows the audio",
        options = {@Option(value = "44100"), @Option(value = "48000"), @Option(value = "source")})
    String a2dp_rate() default DEFAULT_RATE;

    @AttributeDefinition(
        description =
            "The codecs to use, the best first, with commas between; * stands for all others."
                + " SBC cannot be left out")
    String a2dp_codecs() default "*";

    @AttributeDefinition(description = "Whether the bit rate drops while the link is congested")
    boolean a2dp_adaptive() default true;
  }

  int maxPayload() {
    return Math.max(LEAST_PAYLOAD, all.getInt("a2dp.payload.max", DEFAULT_PAYLOAD));
  }

  boolean adapts() {
    return !all.get("a2dp.adaptive").orElse("").strip().equalsIgnoreCase("false");
  }

  boolean followsSource() {
    return rate().equalsIgnoreCase("source");
  }

  PcmFormat preferredFormat() {
    return rate().equals("48000") ? new PcmFormat(48_000, 2) : PcmFormat.CD;
  }

  private String rate() {
    return all.get("a2dp.rate").orElse(DEFAULT_RATE).strip();
  }
}
