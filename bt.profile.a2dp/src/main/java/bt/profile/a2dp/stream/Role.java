package bt.profile.a2dp.stream;

import bt.api.Uuids;
import java.util.UUID;

/** Our end of a stream. */
public enum Role {
  SOURCE("a2dp-source", "source", 0x110A),
  SINK("a2dp-sink", "sink", 0x110B);

  private final String profile;
  private final String noun;
  private final int serviceClass;

  Role(String profile, String noun, int serviceClass) {
    this.profile = profile;
    this.noun = noun;
    this.serviceClass = serviceClass;
  }

  String profile() {
    return profile;
  }

  UUID serviceClass() {
    return Uuids.of(serviceClass);
  }

  Role opposite() {
    return this == SOURCE ? SINK : SOURCE;
  }

  @Override
  public String toString() {
    return noun;
  }
}
