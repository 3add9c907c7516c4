package bt.core.osgi;

import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.core.adapter.AdapterConfig;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.osgi.service.metatype.annotations.Option;

/** Declares the core's settings to Metatype. {@link AdapterConfig} reads them. */
@ObjectClassDefinition(
    id = Settings.DECLARATION_PREFIX + "core",
    pid = Settings.DECLARATION_PREFIX + "core",
    factoryPid = Adapter.FACTORY_PID,
    name = "Bluetooth adapter")
@interface CoreSettings {
  @AttributeDefinition(
      description =
          "The way to the controller: virtual, tcp:HOST:PORT, unix:PATH or serial:PORT[,BAUD][,noflow]")
  String transport() default AdapterConfig.DEFAULT_TRANSPORT;

  @AttributeDefinition(description = "The profiles to run, with commas between them, or * for all")
  String profiles() default "*";

  @AttributeDefinition(description = "The name that other devices see, cut to 248 bytes")
  String name() default AdapterConfig.DEFAULT_NAME;

  @AttributeDefinition(description = "The class of device in hex; profiles add their service bits")
  String $class() default AdapterConfig.DEFAULT_CLASS;

  @AttributeDefinition(
      description = "How Classic devices can reach us outside the pairing window",
      options = {
        @Option(value = "none"),
        @Option(value = "connectable"),
        @Option(value = "discoverable")
      })
  String scan_mode() default "connectable";

  @AttributeDefinition(
      description = "Seconds until scan.mode=discoverable falls back to connectable; 0 for never",
      min = "0")
  int discoverable_timeout() default AdapterConfig.DEFAULT_DISCOVERABLE_SECONDS;

  @AttributeDefinition(
      description = "The PIN for devices from before Bluetooth 2.1, when there is nobody to ask")
  String pairing_pin() default AdapterConfig.DEFAULT_PIN;

  @AttributeDefinition(
      description =
          "Whether LE uses private addresses, which change every 15 minutes and only bonded devices can follow")
  boolean le_privacy() default false;

  @AttributeDefinition(
      description = "A btsnoop file to capture all HCI packets in",
      required = false)
  String snoop() default "";

  @AttributeDefinition(
      description = "The folder for bonds, if not the one in the home",
      required = false)
  String store() default "";

  @AttributeDefinition(description = "Whether the adapter turns on when the stack starts")
  boolean autostart() default true;

  @AttributeDefinition(description = "Milliseconds that BLE_TURNING_ON may take", min = "1")
  int timeout_ble_turning_on() default AdapterConfig.DEFAULT_LIMIT_MILLIS;

  @AttributeDefinition(description = "Milliseconds that TURNING_ON may take", min = "1")
  int timeout_turning_on() default AdapterConfig.DEFAULT_LIMIT_MILLIS;

  @AttributeDefinition(description = "Milliseconds that TURNING_OFF may take", min = "1")
  int timeout_turning_off() default AdapterConfig.DEFAULT_LIMIT_MILLIS;

  @AttributeDefinition(description = "Milliseconds that BLE_TURNING_OFF may take", min = "1")
  int timeout_ble_turning_off() default AdapterConfig.DEFAULT_BLE_TURNING_OFF_MILLIS;

  @AttributeDefinition(
      description =
          "Milliseconds that one callback of a profile may take before the profile is failed",
      min = "1")
  int timeout_profile() default AdapterConfig.DEFAULT_LIMIT_MILLIS;

  @AttributeDefinition(
      description = "Milliseconds that a chip driver may take to set the controller up",
      min = "1")
  int timeout_firmware() default AdapterConfig.DEFAULT_FIRMWARE_MILLIS;

  @AttributeDefinition(
      description =
          "How often a failed profile is restarted, after 1, 2, 4 s and so on, before it is left FAILED",
      min = "0",
      max = "100")
  int profile_restarts() default AdapterConfig.DEFAULT_PROFILE_RESTARTS;
}
