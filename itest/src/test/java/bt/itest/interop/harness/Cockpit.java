package bt.itest.interop.harness;

import bt.testkit.Await;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A phone that is connected to a car: two stacks and a radio, each a process of its own. */
public record Cockpit(Home phone, Home car) {
  /** The faults are those of {@code bt radio --fault}. */
  public static Cockpit on(Bench bench, String... faults) {
    String radio = "unix:" + bench.file("radio.sock");
    Stream<String> options = Stream.of(faults).map(fault -> "--fault=" + fault);
    bench
        .home()
        .start(Stream.concat(Stream.of("radio", radio), options).toArray(String[]::new))
        .err()
        .await("listening on");
    Home phone = bench.home().run(radio, "profiles=a2dp-source,avrcp-target");
    Home car = bench.home().run(radio, "profiles=a2dp-sink,avrcp-controller");
    car.bt("pairable", "60");
    phone.bt("connect", car.address());
    return new Cockpit(phone, car);
  }

  /** Starts {@code bt record} in the car, and waits until it listens. */
  public Job record(String... arguments) {
    Job record =
        car.start(Stream.concat(Stream.of("record"), Stream.of(arguments)).toArray(String[]::new));
    record.err().await("waiting for audio");
    return record;
  }

  /** Waits until a recording has grown. */
  public static void awaitAudio(Path recording) {
    long before = recording.toFile().length();
    Await.until("audio is recorded", Bench.PATIENCE, () -> recording.toFile().length() > before);
  }
}
