package bt.console.command.adapter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

import bt.api.Address;
import bt.api.adapter.Event;
import bt.console.command.FakeUser;
import org.junit.jupiter.api.Test;

class EventsCommandTest {
  @Test
  void anEventsDetailsCannotHideItsType() {
    FakeUser user = new FakeUser();
    EventsCommand command = new EventsCommand(null);
    command.json.wanted = true;
    command.print(
        user, Event.of("stream", Address.parse("00:11:22:33:44:55")).with("type", "other"));
    assertThat(user.out)
        .singleElement(MAP)
        .containsEntry("type", "stream")
        .containsEntry("address", "00:11:22:33:44:55")
        .containsKey("time");
  }
}
