package bt.chip.broadcom;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The adapter settings that this bundle reads. */
@ObjectClassDefinition(id = "bt.settings.broadcom", pid = "bt.settings.broadcom", name = "Broadcom")
@interface BroadcomSettings {
  @AttributeDefinition(
      description = "The .hcd patch for a Broadcom chip, or none. By default its name chooses one.",
      required = false)
  String broadcom_firmware() default "";

  @AttributeDefinition(
      description = "The address to give to a Broadcom chip. By default it keeps a real one.",
      required = false)
  String broadcom_address() default "";
}
