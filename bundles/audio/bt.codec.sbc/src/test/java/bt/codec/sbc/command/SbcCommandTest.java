package bt.codec.sbc.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.codec.sbc.frame.Allocation;
import bt.codec.sbc.frame.ChannelMode;
import bt.codec.sbc.frame.FrameHeader;
import bt.codec.sbc.frame.Signal;
import bt.codec.sbc.frame.Streams;
import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

class SbcCommandTest {
  private static final FrameHeader USUAL =
      new FrameHeader(44_100, ChannelMode.JOINT, 16, 8, Allocation.LOUDNESS, 53);

  private final short[] sweep = Signal.SWEEP.samples(PcmFormat.CD, 12_800);
  private final byte[] stream = Streams.encode(USUAL, sweep);
  private final List<String> notes = new ArrayList<>();
  private List<AudioFiles> services = List.of(new RawFiles());
  @TempDir Path folder;

  @BeforeEach
  void saveFiles() throws IOException {
    RawFiles.save(file("song"), PcmFormat.CD, sweep);
    Files.write(file("song.sbc"), stream);
    Files.writeString(file("out"), "precious");
  }

  @Test
  void aRoundTripKeepsTheSongToItsLastSample() throws Exception {
    run("encode song out");
    run("decode out back");

    assertThat(Files.readAllBytes(file("out"))).startsWith(stream).hasSize(101 * 119);
    assertThat(Streams.snr(USUAL, sweep, RawFiles.load(file("back")))).isGreaterThan(30);
    assertThat(notes)
        .hasSize(2)
        .startsWith(
            "out: 0.29 s in 101 frames; 44100 Hz, joint, 16 blocks, 8 subbands, loudness,"
                + " bitpool 53, 328 kbit/s");
  }

  @Test
  void optionsReachTheHeader() throws Exception {
    run("encode --bitpool 20 --mode dual --blocks 8 --subbands 4 --allocation snr song out");
    assertThat(Files.readAllBytes(file("out"))).startsWith(Hex.bytes("9c9614"));
  }

  @Test
  void aMonoFileIsEncodedAsMono() throws Exception {
    RawFiles.save(file("voice"), new PcmFormat(16_000, 1), new short[] {1000});
    run("encode voice out");
    assertThat(Files.readAllBytes(file("out"))).startsWith(Hex.bytes("9c311f")).hasSize(70);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--bitpool 1               | from 2 to 250 in joint mode with 8 subbands, not 1",
        "--bitpool 129 --mode dual | from 2 to 128 in dual mode",
        "--blocks 5                | blocks must be 4, 8, 12 or 16",
        "--subbands 6              | subbands must be 4 or 8",
        "--mode mono               | song has two channels"
      })
  void wrongOptionsAreWrongUsage(String options, String message) throws IOException {
    assertFails("encode " + options + " song out", ParameterException.class, message);
  }

  @Test
  void refusesAudioThatCannotBeEncoded() throws IOException {
    RawFiles.save(file("slow"), new PcmFormat(22_050, 2), sweep);
    RawFiles.save(file("none"), PcmFormat.CD, new short[0]);
    assertFails("encode slow out", IOException.class, "its rate is 22050 Hz; resample it");
    assertFails("encode none out", IOException.class, "it holds no audio");
  }

  @Test
  void neverWritesOverItsInput() throws IOException {
    Files.createSymbolicLink(file("link"), file("song.sbc"));
    assertFails("encode song ./song", IOException.class, "it is the input too");
    assertFails("decode song.sbc link", IOException.class, "it is the input too");
  }

  @Test
  void namesAPathThatCannotBeUsed() throws IOException {
    assertFails("decode absent out", IOException.class, "absent: no such file");
    assertFails("decode song.sbc absent/out", IOException.class, "out: no such file or folder");
    assertFails("encode song .", IOException.class, "it is a folder");
  }

  @Test
  void replacesTheFileBehindALinkAndKeepsItPrivate() throws Exception {
    Files.setPosixFilePermissions(file("out"), PosixFilePermissions.fromString("rw-------"));
    Files.createSymbolicLink(file("link"), file("out"));
    run("encode song link");
    assertThat(Files.readAllBytes(file("out"))).startsWith(stream);
    assertThat(Files.getPosixFilePermissions(file("out"))).hasSize(2);
  }

  @Test
  void saysWhatAFileIsIfItIsNotSbc() throws IOException {
    byte[] noise = new byte[300_000];
    new Random(1).nextBytes(noise);
    Map<String, byte[]> inputs =
        Map.of(
            "it is empty", new byte[0],
            "it is not SBC", noise,
            "has no undamaged frame", Arrays.copyOf(stream, 100),
            "it is a WAV file", Arrays.copyOf("RIFF".getBytes(UTF_8), 200_000),
            "it is mSBC", Arrays.copyOf(Hex.bytes("ad0000"), 57));
    for (var input : inputs.entrySet()) {
      Files.write(file("in"), input.getValue());
      assertFails("decode in out", IOException.class, input.getKey());
    }
  }

  @Test
  void aDamagedFrameBecomesSilenceAndTheRestStaysInTime() throws Exception {
    short[] whole = Streams.decode(stream);
    stream[50 * 119 + 5] ^= 1;
    short[] decoded = decode(stream);

    assertThat(Arrays.copyOfRange(decoded, 50 * 256, 51 * 256)).containsOnly(0);
    assertThat(decoded).hasSameSizeAs(whole).endsWith(Arrays.copyOfRange(whole, 52 * 256, 25_600));
    assertThat(notes)
        .contains("warning: in: 119 damaged bytes became silence, the first at 0.15 s");
  }

  @Test
  void aFileCutAtBothEndsGivesItsWholeFrames() throws Exception {
    assertThat(decode(Arrays.copyOfRange(stream, 19, stream.length - 9))).hasSize(98 * 256);
    assertThat(notes)
        .startsWith(
            "warning: in: its first 100 bytes are no frame, and were left out",
            "warning: in: its last 110 bytes are cut short or damaged");
  }

  @Test
  void decodesALongStreamWhoseBitpoolChangesWithEachFrame() throws Exception {
    ByteArrayOutputStream frames = new ByteArrayOutputStream();
    for (int i = 0; i < 1500; i++) {
      frames.write(Streams.encode(USUAL.withBitpool(2 + i % 249), Arrays.copyOf(sweep, 256)));
    }
    assertThat(decode(frames.toByteArray())).isEqualTo(Streams.decode(frames.toByteArray()));
    assertThat(notes).hasSize(1);
  }

  @Test
  void refusesAChangeOfRate() throws IOException {
    FrameHeader faster = new FrameHeader(48_000, ChannelMode.JOINT, 16, 8, Allocation.SNR, 53);
    Files.write(file("song.sbc"), Streams.encode(faster, sweep), StandardOpenOption.APPEND);
    assertFails("decode song.sbc out", IOException.class, "rate or channels change at 0.29 s");
  }

  @Test
  void namesTheBundleThatIsMissing() throws IOException {
    services = List.of();
    assertFails("encode song out", BluetoothException.class, "install the bundle bt.media");
  }

  private short[] decode(byte[] frames) throws Exception {
    Files.write(file("in"), frames);
    run("decode in out");
    return RawFiles.load(file("out"));
  }

  /** Fails so, and leaves every file as it was. */
  private void assertFails(String line, Class<?> kind, String message) throws IOException {
    Map<Path, Integer> before = contents();
    assertThatThrownBy(() -> run(line)).isInstanceOf(kind).hasMessageContaining(message);
    assertThat(contents()).isEqualTo(before);
  }

  private Map<Path, Integer> contents() throws IOException {
    Map<Path, Integer> hashes = new HashMap<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        hashes.put(file, Arrays.hashCode(Files.readAllBytes(file)));
      }
    }
    return hashes;
  }

  private void run(String line) throws IOException, InterruptedException {
    InvocationHandler user =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "resolve" -> folder.resolve((Path) arguments[0]);
              case "services" -> services;
              case "note" -> notes.add((String) arguments[0]);
              default -> throw new AssertionError(method);
            };
    Class<?>[] types = {Invocation.class};
    var parsed = new CommandLine(new SbcCommand()).parseArgs(line.split(" "));
    Command command = (Command) parsed.subcommand().commandSpec().userObject();
    command.run((Invocation) Proxy.newProxyInstance(getClass().getClassLoader(), types, user));
  }

  private Path file(String name) {
    return folder.resolve(name);
  }
}
