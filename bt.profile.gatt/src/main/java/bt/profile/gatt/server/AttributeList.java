package bt.profile.gatt.server;

import bt.api.io.ByteWriter;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Range;

/** The list in a search's response: handles, each with a value as long as the first. */
final class AttributeList {
  private static final int ITEM_LIMIT = 255;

  private final ByteWriter list = ByteWriter.littleEndian();
  private final int room;
  private int valueLength;
  private int itemSize;

  AttributeList(int room) {
    this.room = room;
  }

  /** Adds as much of the value as an item holds. Returns whether another could follow. */
  boolean add(LocalAttribute attribute, byte[] value) {
    if (itemSize != 0 && value.length != valueLength) {
      return false;
    }
    valueLength = value.length;
    itemSize = Math.min(2 + valueLength, Math.min(room, ITEM_LIMIT));
    list.u16(attribute.handle()).bytes(value, 0, itemSize - 2);
    return list.size() + itemSize <= room;
  }

  /** Like {@link #add}, with the end of the attribute's group before the value. */
  boolean addGroup(LocalAttribute attribute, byte[] value) {
    return add(
        attribute, ByteWriter.littleEndian().u16(attribute.groupEnd()).bytes(value).toArray());
  }

  /** Zero while it is empty. */
  int itemSize() {
    return itemSize;
  }

  /** Throws a {@link Refusal} if it is empty. */
  byte[] found(Range range) {
    if (itemSize == 0) {
      throw new Refusal(AttError.ATTRIBUTE_NOT_FOUND, range.first());
    }
    return list.toArray();
  }
}
