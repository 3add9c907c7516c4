package bt.codec.sbc.command;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.codec.sbc.frame.Allocation;
import bt.codec.sbc.frame.ChannelMode;
import bt.codec.sbc.frame.FrameEncoder;
import bt.codec.sbc.frame.FrameHeader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt sbc encode}. */
@CommandLine.Command(
    name = "encode",
    sortOptions = false,
    description = {
      "Encode a WAV file as SBC.",
      "Its rate must be 16, 32, 44.1 or 48 kHz. The defaults are A2DP's high quality."
    })
final class EncodeCommand implements Command {
  // A2DP's high quality, for two channels that share the pool and for a channel with its own.
  private static final int SHARED_BITPOOL = 53;
  private static final int CHANNEL_BITPOOL = 31;

  @Parameters(index = "0", paramLabel = "IN.wav", description = "The audio to encode.")
  private Path in = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "OUT.sbc",
      description = "The file to write. It is replaced only on success.")
  private Path out = Path.of("");

  @Option(
      names = "--bitpool",
      paramLabel = "N",
      description =
          "Bits for each block; more sounds better. From 2 to 16 times the subbands in mono and"
              + " dual (default 31), or else to 32 times, at most 250 (default 53).")
  private @Nullable Integer bitpool;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "mono for one channel; joint (the default), stereo or dual for two.")
  private @Nullable ChannelMode mode;

  @Option(names = "--blocks", paramLabel = "N", description = "4, 8, 12 or 16 (the default).")
  private int blocks = 16;

  @Option(names = "--subbands", paramLabel = "N", description = "4 or 8 (the default).")
  private int subbands = 8;

  @Option(
      names = "--allocation",
      paramLabel = "METHOD",
      description = "How subbands share the bits: loudness (the default) or snr.")
  private Allocation allocation = Allocation.LOUDNESS;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    Path source = invocation.resolve(in);
    try (AudioFiles.Input wav = SbcCommand.audioFiles(invocation).open(source)) {
      FrameHeader header = headerFor(wav.format());
      long frames;
      try (OutputFile draft = OutputFile.of(invocation.resolve(out), source)) {
        frames = encode(wav, header, draft);
        draft.commit();
      }
      invocation.note(SbcCommand.summary(out, header, frames, frames * header.pcmFrames()));
    }
  }

  private FrameHeader headerFor(PcmFormat format) throws IOException {
    int rate = format.sampleRate();
    if (!FrameHeader.SAMPLE_RATES.contains(rate)) {
      throw SbcCommand.cannot(
          "encode",
          in,
          "its rate is " + rate + " Hz; resample it to 16000, 32000, 44100 or 48000 Hz");
    }
    boolean mono = format.channels() == 1;
    ChannelMode chosen =
        Objects.requireNonNullElse(mode, mono ? ChannelMode.MONO : ChannelMode.JOINT);
    if (chosen.channels() != format.channels()) {
      String has = mono ? " has one channel" : " has two channels";
      throw usage(in + has + ", which --mode " + chosen + " does not fit; leave the option out");
    }
    try {
      return withBitpool(
          new FrameHeader(rate, chosen, blocks, subbands, allocation, FrameHeader.MIN_BITPOOL));
    } catch (IllegalArgumentException e) {
      throw usage(String.valueOf(e.getMessage()));
    }
  }

  private FrameHeader withBitpool(FrameHeader lowest) {
    if (bitpool == null) {
      boolean shared = lowest.mode() == ChannelMode.JOINT || lowest.mode() == ChannelMode.STEREO;
      return lowest.withBitpool(shared ? SHARED_BITPOOL : CHANNEL_BITPOOL);
    }
    int highest = lowest.mode().maxBitpool(subbands);
    if (bitpool < lowest.bitpool() || bitpool > highest) {
      throw usage(
          String.format(
              Locale.ROOT,
              "the bitpool must be from %d to %d in %s mode with %d subbands, not %d",
              lowest.bitpool(),
              highest,
              lowest.mode(),
              subbands,
              bitpool));
    }
    return lowest.withBitpool(bitpool);
  }

  /** Returns the number of frames. Silence follows until the last sample has left the filters. */
  private long encode(AudioFiles.Input wav, FrameHeader header, OutputFile sbc)
      throws IOException, InterruptedException {
    FrameEncoder encoder = new FrameEncoder(header);
    short[] samples = new short[header.samples()];
    byte[] frame = new byte[header.frameLength()];
    long read = 0;
    long frames = 0;
    for (; frames * header.pcmFrames() < read + encoder.delay(); frames++) {
      SbcCommand.stopIfInterrupted();
      int count = wav.read(samples, header.pcmFrames());
      read += count;
      Arrays.fill(samples, count * header.mode().channels(), samples.length, (short) 0);
      encoder.encode(samples, 0, frame, 0);
      sbc.write(frame);
    }
    if (read == 0) {
      throw SbcCommand.cannot("encode", in, "it holds no audio");
    }
    return frames;
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
