package bt.gatt.services;

import bt.api.Registration;
import bt.api.Settings;

/** A GATT service of one adapter that comes, changes and goes with its settings. */
interface SettingsService extends Registration {
  void apply(Settings settings);
}
