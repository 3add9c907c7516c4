package bt.profile.avrcp.session;

import bt.api.Alarm;
import bt.api.Scheduler;
import bt.api.state.Kept;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.Fragment;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sends answers that exceed one frame, each from one snapshot (AVRCP 1.6, 6.8).
 *
 * <p>Some devices take the first fragment for the whole answer, and BlueZ 5.66 then reads past its
 * end and aborts. So the first fragment holds only the count of attributes, which BlueZ discards as
 * too short. A device that does not ask for the rest is told to ask again, and gets cut text.
 */
final class Continuation {
  private static final int FIRST_FRAGMENT = 1;
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private record Unsent(PduType type, byte[] parameters) {}

  private final @Kept Alarm wait;
  private final Runnable promptNewRequest;
  private @Kept @Nullable Unsent unsent;
  private @Kept boolean areRead = true;

  Continuation(Scheduler scheduler, Runnable promptNewRequest) {
    this.wait = new Alarm(scheduler, this::giveUp);
    this.promptNewRequest = promptNewRequest;
  }

  boolean areRead() {
    return areRead;
  }

  /**
   * Whether the device may yet ask for more. Any other PDU would have it drop what it has (6.3.1).
   */
  boolean isUnderWay() {
    return unsent != null && wait.isSet();
  }

  /** The whole answer if it fits a frame, otherwise its start. */
  AvcFrame begin(PduType type, byte[] parameters) {
    // Other commands may come between the fragments: cars renew registrations at any time.
    if (unsent != null && unsent.type() == type) {
      unsent = null;
    }
    if (parameters.length <= Pdu.MAX_PARAMETERS) {
      return fragment(type, Fragment.SINGLE, parameters, parameters.length);
    }
    if (!wait.isSet()) {
      wait.set(PATIENCE);
    }
    return fragment(type, Fragment.START, parameters, FIRST_FRAGMENT);
  }

  /** Answers RequestContinuingResponse or AbortContinuingResponse. */
  AvcFrame proceed(PduType request, int continuedId) {
    Unsent rest = unsent;
    if (rest == null || rest.type().id() != continuedId) {
      return ErrorStatus.INVALID_PARAMETER.reject(request.id());
    }
    unsent = null;
    if (request == PduType.ABORT_CONTINUING) {
      return request.frame(AvcCode.ACCEPTED);
    }
    close();
    areRead = true;
    int size = rest.parameters().length;
    if (size <= Pdu.MAX_PARAMETERS) {
      return fragment(rest.type(), Fragment.END, rest.parameters(), size);
    }
    wait.set(PATIENCE);
    return fragment(rest.type(), Fragment.CONTINUE, rest.parameters(), Pdu.MAX_PARAMETERS);
  }

  void close() {
    wait.cancel();
  }

  private void giveUp() {
    areRead = false;
    promptNewRequest.run();
  }

  private AvcFrame fragment(PduType type, Fragment fragment, byte[] parameters, int size) {
    if (!fragment.isLast()) {
      unsent = new Unsent(type, Arrays.copyOfRange(parameters, size, parameters.length));
    }
    return new Pdu(type.id(), fragment, Arrays.copyOf(parameters, size))
        .toFrame(type.successCode());
  }
}
