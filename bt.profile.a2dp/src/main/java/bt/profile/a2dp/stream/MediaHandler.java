package bt.profile.a2dp.stream;

import bt.api.profile.Channel;

/** Passes what happens on a media channel to the stream's role. */
final class MediaHandler implements Channel.Handler {
  private final Session session;
  private final MediaStream stream;

  MediaHandler(Session session, MediaStream stream) {
    this.session = session;
    this.stream = stream;
  }

  /** Makes the channel the stream's, which is then open, unless it has stopped waiting for one. */
  static Channel.Handler attach(Session session, MediaStream stream, Channel channel) {
    if (stream.state != MediaStream.State.OPENING) {
      return Session.refuse(channel);
    }
    Channel.Handler handler = attachEarly(session, stream, channel);
    stream.enter(MediaStream.State.OPEN);
    session.settle();
    return handler;
  }

  /** Some devices open the channel before they send Open. BlueZ allows that too. */
  static Channel.Handler attachEarly(Session session, MediaStream stream, Channel channel) {
    channel.setPriority(Channel.Priority.MEDIA);
    stream.media = channel;
    return new MediaHandler(session, stream);
  }

  @Override
  public void received(byte[] packet) {
    RunningRole role = session.avdtp.roles.get(stream.role);
    if (role != null) {
      role.received(stream, packet);
    }
  }

  @Override
  public void writable() {
    RunningRole role = session.avdtp.roles.get(stream.role);
    if (role != null) {
      role.writable(stream);
    }
  }

  @Override
  public void closed(String reason) {
    stream.media = null;
    if (stream.isEnding()) {
      session.release(stream);
    } else {
      session.initiator.abort(stream);
    }
    session.settle();
  }
}
