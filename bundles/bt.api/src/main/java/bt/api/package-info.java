/**
 * Values and small contracts that every other package uses.
 *
 * <p>Throughout the API, nothing is null unless it is marked {@code Nullable}, and futures fail
 * with {@link bt.api.BluetoothException}. Implement the interfaces marked {@code ConsumerType}.
 * Those marked {@code ProviderType} are the stack's to implement, and later releases may add
 * methods to them.
 *
 * <p>Applications begin at {@link bt.api.adapter.Adapter}, profiles at {@link
 * bt.api.profile.Profile}, and GATT services at {@link bt.api.gatt.GattService}.
 */
@Export
@Version("1.1.0")
@NullMarked
package bt.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
