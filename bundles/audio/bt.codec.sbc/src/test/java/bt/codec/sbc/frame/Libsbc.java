package bt.codec.sbc.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs libsbc's sbcenc and sbcdec, which keep audio in Sun AU files. */
record Libsbc(Path folder) {
  private static final int AU_HEADER = 24;
  private static final int AU_LINEAR_16 = 3;

  byte[] encode(FrameHeader header, short[] samples) throws IOException, InterruptedException {
    Path out = folder.resolve("out.sbc");
    run(encoder(header, samples).redirectOutput(out.toFile()));
    return Files.readAllBytes(out);
  }

  short[] decode(byte[] frames) throws IOException, InterruptedException {
    Path out = folder.resolve("out.au");
    Files.deleteIfExists(out);
    run(decoder(frames, out));
    ByteBuffer au = ByteBuffer.wrap(Files.readAllBytes(out));
    au.position(au.getInt(4));
    short[] samples = new short[au.remaining() / 2];
    au.asShortBuffer().get(samples);
    return samples;
  }

  /** Saves the input, and gives the command that encodes it to standard output. */
  ProcessBuilder encoder(FrameHeader header, short[] samples) throws IOException {
    ByteBuffer au = ByteBuffer.allocate(AU_HEADER + 2 * samples.length);
    au.put(".snd".getBytes(UTF_8)).putInt(AU_HEADER).putInt(2 * samples.length);
    au.putInt(AU_LINEAR_16).putInt(header.sampleRate()).putInt(header.mode().channels());
    au.asShortBuffer().put(samples);
    List<String> command = new ArrayList<>();
    command.addAll(List.of("sbcenc", "-s" + header.subbands(), "-B" + header.blocks()));
    command.add("-b" + header.bitpool());
    if (header.mode() == ChannelMode.JOINT || header.mode() == ChannelMode.DUAL) {
      command.add(header.mode() == ChannelMode.JOINT ? "-j" : "-d");
    }
    if (header.allocation() == Allocation.SNR) {
      command.add("-S");
    }
    command.add(Files.write(folder.resolve("in.au"), au.array()).toString());
    return new ProcessBuilder(command);
  }

  /** Saves the input, and gives the command that decodes it. */
  ProcessBuilder decoder(byte[] frames, Path out) throws IOException {
    Path in = Files.write(folder.resolve("in.sbc"), frames);
    return new ProcessBuilder("sbcdec", "-f", out.toString(), in.toString());
  }

  private static void run(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.start();
    assertThat(new String(process.getErrorStream().readAllBytes(), UTF_8)).isEmpty();
    assertThat(process.waitFor()).isZero();
  }
}
