package bt.media.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.media.Playback;
import bt.media.FakeUser;
import bt.testkit.Await;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SessionsCommandTest {
  private final FakeUser user = new FakeUser(Path.of(""));
  private final SessionStack stack = new SessionStack(9, Runnable::run);

  @BeforeEach
  void publish() {
    user.services.add(stack);
  }

  @Test
  void listsThePlayersFromTheTopAndAddressesOne() {
    FakeSession book = new FakeSession("book");
    stack.add(new FakeSession("radio"));
    stack.add(book);
    book.become(Playback.State.PLAYING);
    sessions();
    assertThat(user.out)
        .containsExactly(
            "*   2  book (playing): book, 0:00", "    1  radio (stopped): radio, 0:00");
    user.out.clear();
    sessions("1", "--json");
    assertThat(user.out.toString())
        .startsWith(
            "[[{id=1, name=radio, addressed=true, title=radio, artist=, album=, duration_ms=null, position_ms=0, state=STOPPED, queue_length=0, repeat=OFF, shuffle=false}, {id=2, name=book, addressed=false,");
  }

  @Test
  void saysWhenThereIsNoSuchPlayer() {
    sessions("--json");
    assertThat(user.out).containsExactly(List.of());
    assertThatThrownBy(() -> sessions("7")).hasMessageContaining("no player has the id 7");
  }

  private void sessions(String... arguments) {
    Await.result(user.start(new SessionsCommand(), arguments));
  }
}
