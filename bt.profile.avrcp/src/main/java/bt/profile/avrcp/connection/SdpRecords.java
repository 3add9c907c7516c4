package bt.profile.avrcp.connection;

import bt.api.Registration;
import bt.api.Uuids;
import bt.api.profile.ProfileContext;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.profile.avrcp.session.BrowsingChannel;
import bt.profile.avrcp.wire.AvctpMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * The SDP records (AVRCP 1.6, 8). Devices read only the first record of each class, so the roles
 * share one of each. Volume commands go the other way round: the player sends them as a controller
 * of category 2, to a target of category 2.
 */
public final class SdpRecords {
  public static final UUID TARGET = Uuids.of(0x110C);
  public static final UUID REMOTE_CONTROL = Uuids.of(AvctpMessage.REMOTE_CONTROL);
  public static final UUID CONTROLLER = Uuids.of(0x110F);

  private static final int VERSION_1_6 = 0x0106;
  private static final int AVCTP = 0x0017;
  private static final int AVCTP_1_4 = 0x0104;
  private static final int CATEGORY_PLAYER = 0x01;
  private static final int CATEGORY_AMPLIFIER = 0x02;
  private static final int PLAYER_SETTINGS = 0x10;
  private static final int BROWSING = 0x40;
  private static final int MULTIPLE_PLAYERS = 0x80;
  private static final int ADDITIONAL_PROTOCOLS = 0x000D;

  private final ProfileContext context;
  private final List<Registration> served = new ArrayList<>();

  SdpRecords(ProfileContext context) {
    this.context = context;
  }

  void advertise(Set<Role> roles) {
    served.forEach(Registration::close);
    served.clear();
    if (roles.isEmpty()) {
      return;
    }
    boolean player = roles.contains(Role.TARGET);
    boolean car = roles.contains(Role.CONTROLLER);
    serve(
        ServiceRecord.of("AVRCP Target", TARGET),
        (player ? CATEGORY_PLAYER | PLAYER_SETTINGS | BROWSING | MULTIPLE_PLAYERS : 0)
            | (car ? CATEGORY_AMPLIFIER : 0));
    serve(
        ServiceRecord.of("AVRCP Controller", REMOTE_CONTROL, CONTROLLER),
        (car ? CATEGORY_PLAYER | BROWSING : 0) | (player ? CATEGORY_AMPLIFIER : 0));
  }

  private void serve(ServiceRecord named, int features) {
    DataElement avctp = DataElement.sequence(DataElement.uuid(AVCTP), DataElement.u16(AVCTP_1_4));
    ServiceRecord record = named;
    if ((features & BROWSING) != 0) {
      DataElement browsing =
          named
              .withL2cap(BrowsingChannel.ENDPOINT.place(), avctp)
              .get(ServiceRecord.PROTOCOLS)
              .orElseThrow();
      record = named.with(ADDITIONAL_PROTOCOLS, DataElement.sequence(browsing));
    }
    served.add(
        context.addRecord(
            record
                .withL2cap(Connector.ENDPOINT.place(), avctp)
                .withProfile(REMOTE_CONTROL, VERSION_1_6)
                .with(ServiceRecord.SUPPORTED_FEATURES, DataElement.u16(features))));
  }
}
