package bt.api.protocol;

import bt.api.Bearer;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.annotation.bundle.Capability;
import org.osgi.service.component.annotations.ComponentPropertyType;

/**
 * Names a {@link ChannelProvider} component. Its elements become service properties {@code
 * bt.protocol.*}, and its bundle offers what {@link RequiresProtocol} asks for.
 */
@ComponentPropertyType
@Capability(namespace = "bt.protocol", name = "${#name}")
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface BluetoothProtocol {
  /** For Declarative Services. */
  String PREFIX_ = "bt.protocol.";

  /** The {@link bt.api.profile.Endpoint#protocol} that it serves. No profile may have this name. */
  String name();

  Bearer bearer();
}
