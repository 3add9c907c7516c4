package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Display;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.PlayerOnLinux;
import bt.itest.interop.harness.Song;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** BlueZ browses the queue of {@code bt play}, as a car's screen would. */
@Tag("interop")
class QueueWithLinuxIT {
  private static final List<String> TITLES = List.of("Slack Water", "Lighthouse", "Ferry Home");

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void linuxListsTheQueueMovesThroughItAndSetsItsMode() throws IOException {
    Linux linux = bench.linux(Air.BTVIRT);
    Home home = bench.home().run(linux.transport(), "a2dp.bitpool.max=18");
    Display display = linux.display();
    home.bt("connect", linux.address());
    linux.record(home.address());
    PlayerOnLinux player = new PlayerOnLinux(linux, home.address());

    // Too long to end by itself, however slow the guest is.
    new Song(8000, 180).sound().writeWav(bench.file("song.wav"));
    for (String title : TITLES) {
      Files.createLink(bench.file(title + ".wav"), bench.file("song.wav"));
    }
    Job play = home.start("play", "Slack Water.wav", "Lighthouse.wav", "Ferry Home.wav");
    display.awaitStatus("playing");
    // BlueZ 5.66 forgets the title of an item that has been played, so the list comes first.
    Map<String, String> queue = player.queue();
    assertThat(queue.keySet()).containsExactlyElementsOf(TITLES);

    // A pause keeps Previous from meaning the start of the same song.
    linux.press(home.address(), "Pause");
    display.awaitStatus("paused");

    linux.press(home.address(), "Next");
    display.awaitNow("Title", "Lighthouse");
    linux.press(home.address(), "Previous");
    display.awaitNow("Title", "Slack Water");

    player.play(queue.get("Ferry Home"));
    display.awaitNow("Title", "Ferry Home");
    display.awaitStatus("playing");

    player.set("Repeat", "alltracks");
    display.awaitNow("Repeat", "alltracks");
    linux.press(home.address(), "Next");
    display.awaitNow("Title", "Slack Water");
    player.set("Shuffle", "alltracks");
    display.awaitNow("Shuffle", "alltracks");
    play.close();

    Capture capture = home.stop();
    capture.assertWellFormed("btavctp", "btavrcp");
  }
}
