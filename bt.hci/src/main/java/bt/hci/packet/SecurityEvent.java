package bt.hci.packet;

import static bt.hci.packet.HciEvent.readHandle;

import bt.api.Address;
import bt.api.io.ByteReader;
import org.jspecify.annotations.Nullable;

/** Events of Classic pairing and authentication, and of encryption on either bearer. */
public sealed interface SecurityEvent extends HciEvent {
  /** 7.7.6. */
  record AuthenticationComplete(Status status, int handle) implements SecurityEvent, OfLink {}

  /** 7.7.8. */
  record EncryptionChange(Status status, int handle, int mode) implements SecurityEvent, OfLink {
    public boolean enabled() {
      return mode != 0;
    }

    /** Whether a Classic link uses AES-CCM rather than E0. */
    public boolean isClassicAes() {
      return mode == 2;
    }
  }

  /** 7.7.22. */
  record PinCodeRequest(Address address) implements SecurityEvent {}

  /** 7.7.23. */
  record LinkKeyRequest(Address address) implements SecurityEvent {}

  /** 7.7.24. */
  record LinkKeyNotification(Address address, byte[] key, int keyType) implements SecurityEvent {}

  /** 7.7.39. */
  record EncryptionKeyRefreshComplete(Status status, int handle) implements SecurityEvent, OfLink {}

  /** 7.7.40. */
  record IoCapabilityRequest(Address address) implements SecurityEvent {}

  /** 7.7.41. */
  record IoCapabilityResponse(Address address, int ioCapability, int outOfBand, int requirements)
      implements SecurityEvent {}

  /** 7.7.42. */
  record UserConfirmationRequest(Address address, int value) implements SecurityEvent {}

  /** 7.7.43. */
  record UserPasskeyRequest(Address address) implements SecurityEvent {}

  /** 7.7.44. */
  record RemoteOobDataRequest(Address address) implements SecurityEvent {}

  /** 7.7.45. */
  record SimplePairingComplete(Status status, Address address) implements SecurityEvent {}

  /** 7.7.48. */
  record UserPasskeyNotification(Address address, int passkey) implements SecurityEvent {}

  static @Nullable SecurityEvent read(int code, ByteReader in) {
    return switch (code) {
      case 0x06 -> new AuthenticationComplete(Status.read(in), readHandle(in));
      case 0x08 -> new EncryptionChange(Status.read(in), readHandle(in), in.u8());
      case 0x16 -> new PinCodeRequest(in.address());
      case 0x17 -> new LinkKeyRequest(in.address());
      case 0x18 -> new LinkKeyNotification(in.address(), in.bytes(16), in.u8());
      case 0x30 -> new EncryptionKeyRefreshComplete(Status.read(in), readHandle(in));
      case 0x31 -> new IoCapabilityRequest(in.address());
      case 0x32 -> new IoCapabilityResponse(in.address(), in.u8(), in.u8(), in.u8());
      case 0x33 -> new UserConfirmationRequest(in.address(), (int) in.u32());
      case 0x34 -> new UserPasskeyRequest(in.address());
      case 0x35 -> new RemoteOobDataRequest(in.address());
      case 0x36 -> new SimplePairingComplete(Status.read(in), in.address());
      case 0x3B -> new UserPasskeyNotification(in.address(), (int) in.u32());
      default -> null;
    };
  }
}
