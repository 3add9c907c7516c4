package bt.media.session;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.io.Text;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Stands for the session that last started playing. Sessions are called outside its lock. */
final class SessionPicker implements NowPlaying {
  private static final Logger LOG = System.getLogger(SessionPicker.class.getName());

  private final Watchers watchers = new Watchers();
  private final AtomicLong starts = new AtomicLong();

  /** In the order of their arrival. */
  private final List<Member> members = new CopyOnWriteArrayList<>();

  /** Lets a session compete until the result is closed. */
  Registration add(MediaSession session) {
    Member member = new Member(session);
    members.add(member);
    Optional<Registration> watch = member.ask(() -> session.watch(() -> changed(member)));
    changed(member);
    return () -> {
      boolean wasShown = isShown(member);
      if (members.remove(member)) {
        watch.ifPresent(registration -> member.tell(registration::close));
        if (wasShown) {
          watchers.changed();
        }
      }
    };
  }

  @Override
  public Playback playback() {
    for (Member member : byPreference()) {
      Optional<Playback> playback = member.playback();
      if (playback.isPresent()) {
        return playback.get();
      }
    }
    return Playback.NOTHING;
  }

  @Override
  public void press(MediaKey key) {
    shown().ifPresent(member -> member.tell(() -> member.session.press(key)));
  }

  @Override
  public void release(MediaKey key) {
    shown().ifPresent(member -> member.tell(() -> member.session.release(key)));
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  private void changed(Member member) {
    boolean wasShown = isShown(member);
    boolean playing = member.playback().map(now -> isUnderWay(now.state())).orElse(false);
    if (!member.playing.getAndSet(playing) && playing) {
      member.lastStart = starts.incrementAndGet();
    }
    if (wasShown || isShown(member)) {
      watchers.changed();
    }
  }

  private boolean isShown(Member member) {
    return shown().equals(Optional.of(member));
  }

  private Optional<Member> shown() {
    return byPreference().stream().filter(member -> member.answers).findFirst();
  }

  private List<Member> byPreference() {
    List<Member> sorted = new ArrayList<>(members);
    sorted.sort(Comparator.comparingLong(member -> -member.lastStart));
    return sorted;
  }

  private static boolean isUnderWay(Playback.State state) {
    return switch (state) {
      case PLAYING, BUFFERING, FAST_FORWARDING, REWINDING -> true;
      case STOPPED, PAUSED, ERROR -> false;
    };
  }

  /** A session, behind a guard that keeps its failures from everyone else. */
  private static final class Member {
    final MediaSession session;
    final AtomicBoolean playing = new AtomicBoolean();
    volatile long lastStart;
    volatile boolean answers = true;
    private volatile boolean reported;

    Member(MediaSession session) {
      this.session = session;
    }

    Optional<Playback> playback() {
      Optional<Playback> playback = ask(session::playback);
      answers = playback.isPresent();
      return playback;
    }

    void tell(Runnable call) {
      try {
        call.run();
      } catch (RuntimeException | LinkageError e) {
        report(e);
      }
    }

    <T> Optional<T> ask(Supplier<T> call) {
      try {
        return Optional.of(call.get());
      } catch (RuntimeException | LinkageError e) {
        report(e);
        return Optional.empty();
      }
    }

    private void report(Throwable failure) {
      LOG.log(
          reported ? Level.DEBUG : Level.WARNING,
          Text.printable(
              "the media session " + session.getClass().getName() + " failed: " + failure));
      reported = true;
    }
  }
}
