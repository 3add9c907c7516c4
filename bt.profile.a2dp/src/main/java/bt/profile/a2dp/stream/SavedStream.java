package bt.profile.a2dp.stream;

import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream.State;

/** Saves and restores a {@link MediaStream}. */
final class SavedStream {
  private SavedStream() {}

  static void save(MediaStream stream, StateWriter out) {
    out.constant(stream.role).int32(stream.localSeid).text(stream.codecName());
    out.int32(stream.remoteSeid);
    stream.choice.save(out);
    out.flag(stream.ours).constant(stream.state);
    stream.alarm.save(out);
    stream.codecAlarm.save(out);
    out.int32(stream.delay).int32(stream.reportedDelay).int32(stream.wantedRate);
    out.flag(stream.playing).flag(stream.lingered);
    out.flag(stream.startRefused).flag(stream.suspendRefused);
    out.flag(stream.closeWanted).flag(stream.abortWanted).flag(stream.reconfigurable);
    out.flag(stream.peerOffer != null);
    if (stream.peerOffer != null) {
      stream.peerOffer.save(out);
    }
    out.flag(stream.media != null);
    if (stream.media != null) {
      out.channel(stream.media);
    }
  }

  static MediaStream restore(Session session, StateReader in) {
    MediaStream stream =
        new MediaStream(
            session,
            in.constant(Role.class),
            in.int32(),
            in.text(),
            in.int32(),
            Endpoints.Choice.restore(in),
            in.flag());
    stream.findCodec();
    stream.state = in.constant(State.class);
    stream.alarm.restore(in);
    stream.codecAlarm.restore(in);
    stream.delay = in.int32();
    stream.reportedDelay = in.int32();
    stream.wantedRate = in.int32();
    stream.playing = in.flag();
    stream.lingered = in.flag();
    stream.startRefused = in.flag();
    stream.suspendRefused = in.flag();
    stream.closeWanted = in.flag();
    stream.abortWanted = in.flag();
    stream.reconfigurable = in.flag();
    stream.peerOffer = in.flag() ? Capabilities.restore(in) : null;
    stream.media = in.flag() ? in.channel(channel -> new MediaHandler(session, stream)) : null;
    return stream;
  }
}
