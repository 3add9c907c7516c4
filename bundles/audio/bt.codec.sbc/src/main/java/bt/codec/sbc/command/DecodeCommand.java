package bt.codec.sbc.command;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.codec.sbc.frame.FrameHeader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** {@code bt sbc decode}. */
@CommandLine.Command(
    name = "decode",
    description = {
      "Decode an SBC file to a 16-bit WAV file.",
      "Damaged frames become silence, with a warning."
    })
final class DecodeCommand implements Command {
  private static final short[] SILENCE = new short[FrameHeader.MAX_SAMPLES];

  @Parameters(index = "0", paramLabel = "IN.sbc", description = "Raw SBC frames, in any mode.")
  private Path in = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "OUT.wav",
      description = "The file to write. It is replaced only on success.")
  private Path out = Path.of("");

  private long frames;
  private long pcmFrames;
  private long damagedBytes;
  private long firstDamage;

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    AudioFiles files = SbcCommand.audioFiles(invocation);
    Path source = invocation.resolve(in);
    try (SbcReader sbc = SbcReader.open(source)) {
      FrameHeader first = sbc.first();
      if (sbc.skipped() > 0) {
        warn(invocation, "its first " + sbc.skipped() + " bytes are no frame, and were left out");
      }
      try (OutputFile draft = OutputFile.of(invocation.resolve(out), source)) {
        try (AudioFiles.Output wav = files.create(draft.path(), first.format())) {
          decode(sbc, first, wav);
        } catch (IOException e) {
          // The user has never heard of the draft.
          String message = String.valueOf(e.getMessage());
          throw new IOException(message.replace(draft.path().toString(), out.toString()), e);
        }
        draft.commit();
      }
      if (damagedBytes > 0) {
        String when = seconds(firstDamage, first);
        warn(invocation, damagedBytes + " damaged bytes became silence, the first at " + when);
      }
      if (sbc.skipped() > 0) {
        warn(invocation, "its last " + sbc.skipped() + " bytes are cut short or damaged");
      }
      invocation.note(SbcCommand.summary(out, first, frames, pcmFrames));
    }
  }

  private void decode(SbcReader sbc, FrameHeader first, AudioFiles.Output wav)
      throws IOException, InterruptedException {
    PcmFormat format = first.format();
    short[] samples = new short[FrameHeader.MAX_SAMPLES];
    FrameHeader header = first;
    while (header != null) {
      SbcCommand.stopIfInterrupted();
      if (!header.has(format)) {
        throw SbcCommand.cannot(
            "decode",
            in,
            "its rate or channels change at "
                + seconds(pcmFrames, first)
                + ", which a WAV file cannot hold; decode each stream by itself");
      }
      FrameHeader next = sbc.decodeAndAdvance(header, samples);
      write(header, samples, wav);
      if (next != null && sbc.skipped() > 0) {
        bridge(header, sbc.skipped(), wav);
      }
      header = next;
    }
  }

  /** Keeps what follows in time, with as much silence as the damaged bytes would have played. */
  private void bridge(FrameHeader header, long bytes, AudioFiles.Output wav) throws IOException {
    if (damagedBytes == 0) {
      firstDamage = pcmFrames;
    }
    damagedBytes += bytes;
    for (long lost = Math.round((double) bytes / header.frameLength()); lost > 0; lost--) {
      write(header, SILENCE, wav);
    }
  }

  private void write(FrameHeader header, short[] samples, AudioFiles.Output wav)
      throws IOException {
    wav.write(samples, header.pcmFrames());
    frames++;
    pcmFrames += header.pcmFrames();
  }

  private void warn(Invocation invocation, String finding) {
    invocation.note("warning: " + in + ": " + finding);
  }

  private static String seconds(long position, FrameHeader header) {
    return String.format(Locale.ROOT, "%.2f s", (double) position / header.sampleRate());
  }
}
