package bt.media.player;

import bt.api.audio.AudioOutput;
import bt.api.command.Invocation;
import bt.api.media.DisplayLayer;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.Track;
import bt.media.Words;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Tells the user what plays: on one changing line at a terminal, else in a line for each change.
 */
final class Progress {
  /** A lyric line. Its end tells it from the same words sung again. */
  private record Line(String text, Optional<Duration> end) {}

  private final Invocation invocation;
  private @Nullable Track track;
  private @Nullable Line line;
  private State state = State.PLAYING;

  Progress(Invocation invocation) {
    this.invocation = invocation;
  }

  /** Reports what has changed, and gives the playing time until the lyrics next change. */
  Optional<Duration> show(Playback playback, AudioOutput.Route route) {
    Track now = playback.track().orElseThrow();
    if (!now.equals(track)) {
      track = now;
      line = null;
      invocation.progress("");
      String device = Words.device(invocation.adapter(), route.device());
      invocation.note("playing " + Words.song(now) + " on " + device);
    }
    Duration heard = playback.position().minus(route.delay());
    DisplayLayer.View view =
        DisplayLayer.showThrough(
            invocation.services(DisplayLayer.class),
            now,
            heard,
            Optional.empty(),
            invocation.adapter().settings());
    boolean sung = !Words.song(view.track()).equals(Words.song(now));
    Line nextLine = new Line(sung ? view.track().title() : "", view.validFor().map(heard::plus));
    State nextState = playback.state() == State.BUFFERING ? State.PLAYING : playback.state();
    if (invocation.isTerminal()) {
      String halt = nextState == State.PLAYING ? "" : " (" + Words.state(nextState) + ")";
      invocation.progress(Words.progress(heard, now) + halt + "  " + nextLine.text());
    } else {
      if (nextState != state) {
        String change = nextState == State.PLAYING ? "resumed" : Words.state(nextState);
        invocation.note(change + " at " + Words.time(heard));
      }
      if (sung && !nextLine.equals(line)) {
        invocation.note("[" + Words.time(heard) + "] " + nextLine.text());
      }
    }
    line = nextLine;
    state = nextState;
    return playback.state() == State.PLAYING ? view.validFor() : Optional.empty();
  }
}
