package bt.profile.a2dp.stream;

import bt.api.Uuids;
import java.util.UUID;

/** Our end of a stream. */
public enum Role {
  SOURCE,
  SINK;

  String profile() {
    return "a2dp-" + this;
  }

  UUID serviceClass() {
    return Uuids.of(this == SOURCE ? 0x110A : 0x110B);
  }

  Role opposite() {
    return this == SOURCE ? SINK : SOURCE;
  }

  @Override
  public String toString() {
    return this == SOURCE ? "source" : "sink";
  }
}
