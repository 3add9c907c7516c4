package bt.itest.interop.harness;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;

/**
 * A media packet in a capture.
 *
 * @param number its place in the capture
 * @param source its synchronization source
 * @param frames the audio that it holds
 */
public record Rtp(int number, Instant time, int sequence, long timestamp, long source, int frames) {
  /** 16 blocks of 8 subbands, which two of our stacks agree on. */
  private static final int FRAMES_PER_SBC_FRAME = 128;

  public static List<Rtp> in(Capture capture) {
    return capture
        .fields(
            "rtp",
            "frame.number",
            "frame.time_epoch",
            "rtp.seq",
            "rtp.timestamp",
            "rtp.ssrc",
            "sbc.number_of_frames")
        .stream()
        .map(line -> of(line.split("\t", -1)))
        .toList();
  }

  private static Rtp of(String[] fields) {
    return new Rtp(
        Integer.parseInt(fields[0]),
        Instant.EPOCH.plusNanos(new BigDecimal(fields[1]).movePointRight(9).longValue()),
        Integer.parseInt(fields[2]),
        Long.parseLong(fields[3]),
        Long.decode(fields[4]),
        Integer.parseInt(fields[5]) * FRAMES_PER_SBC_FRAME);
  }
}
