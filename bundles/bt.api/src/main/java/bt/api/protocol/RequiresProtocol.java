package bt.api.protocol;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.annotation.bundle.Requirement;

/**
 * Says in the manifest that a bundle uses a provided protocol, so that an install brings the
 * provider. The framework does not wire the two, so an update of one leaves the other running.
 */
@Requirement(namespace = "bt.protocol", name = "${#value}", effective = "active")
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface RequiresProtocol {
  /** Its {@link BluetoothProtocol#name name}, such as {@link bt.api.profile.Endpoint#RFCOMM}. */
  String value();
}
