package bt.profile.avrcp.wire;

import java.util.Optional;
import java.util.stream.Stream;

/** The commands of the browsing channel (AVRCP 1.6, 4.5). */
public enum BrowseType {
  SET_BROWSED_PLAYER(0x70, "SetBrowsedPlayer"),
  GET_FOLDER_ITEMS(0x71, "GetFolderItems"),
  CHANGE_PATH(0x72, "ChangePath"),
  GET_ITEM_ATTRIBUTES(0x73, "GetItemAttributes"),
  GET_TOTAL_NUMBER_OF_ITEMS(0x75, "GetTotalNumberOfItems"),
  SEARCH(0x80, "Search");

  private final int id;
  private final String title;

  BrowseType(int id, String title) {
    this.id = id;
    this.title = title;
  }

  public static Optional<BrowseType> of(int id) {
    return Stream.of(values()).filter(type -> type.id == id).findFirst();
  }

  public int id() {
    return id;
  }

  /** The spec's name. */
  public String title() {
    return title;
  }
}
