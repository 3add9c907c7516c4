package bt.api.profile;

import bt.api.Registration;
import org.osgi.annotation.versioning.ProviderType;

/** A place at which a profile accepts channels. Closing it leaves them open. */
@ProviderType
public interface Listening extends Registration {
  /** Its PSM, RFCOMM channel or the like. One that the core chose stays across an update. */
  int place();
}
