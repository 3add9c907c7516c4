package bt.core.sdp;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.core.l2cap.L2cap;
import bt.core.l2cap.L2capChannel;
import bt.core.runtime.Counters;
import bt.core.sdp.SdpPdu.ErrorCode;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Answers SDP requests (4.5 to 4.7). It keeps nothing between them: a continuation state is an
 * offset into the answer, with a fingerprint of that answer and of the database.
 */
public record SdpServer(SdpDatabase database, Counters counters) {
  /** Without it, a stranger could keep one of the controller's few links for ever. */
  static final Duration CHANNEL_LIMIT = Duration.ofMinutes(2);

  /** A client may have one request open (4.1). This leaves room for one that is hasty. */
  static final int ANSWER_LIMIT = 4;

  private static final int PATTERN_LIMIT = 12;
  private static final int MIN_BYTE_COUNT = 7;
  private static final int STATE_SIZE = 8;
  private static final int HANDLE_SIZE = 4;

  private static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;
    final ErrorCode error;

    Refusal(ErrorCode error) {
      super(error.name(), null, false, false);
      this.error = error;
    }
  }

  /** SDP is open to all: it is how a device learns what there is to pair for. */
  public L2cap.Service service(Scheduler scheduler) {
    return new L2cap.Service(
        SdpPdu.PSM, SdpPdu.MTU, SecurityLevel.OPEN, channel -> serve(channel, scheduler));
  }

  private L2capChannel.Listener serve(L2capChannel channel, Scheduler scheduler) {
    Registration limit = scheduler.schedule(CHANNEL_LIMIT, channel::close);
    return new L2capChannel.Listener() {
      private int waiting;

      @Override
      public void received(byte[] packet) {
        if (waiting >= ANSWER_LIMIT) {
          counters.add("sdp.flooded");
          return;
        }
        byte[] answer = answer(packet, channel.mtu());
        waiting++;
        channel.send(answer, Channel.Priority.CONTROL, () -> waiting--);
      }

      @Override
      public void closed(BluetoothException cause) {
        limit.close();
      }
    };
  }

  byte[] answer(byte[] request, int mtu) {
    ByteReader in = ByteReader.bigEndian(request);
    int id = in.u8();
    int transaction = in.u16();
    ErrorCode error;
    try {
      if (in.remaining() < 2 || in.u16() != in.remaining()) {
        throw new Refusal(ErrorCode.INVALID_PDU_SIZE);
      }
      int room = mtu - SdpPdu.HEADER_SIZE - 1 - STATE_SIZE;
      byte[] parameters =
          switch (id) {
            case SdpPdu.SERVICE_SEARCH -> search(in, room);
            case SdpPdu.SERVICE_ATTRIBUTE -> attributes(in, room);
            case SdpPdu.SERVICE_SEARCH_ATTRIBUTE -> searchAttributes(in, room);
            default -> throw new Refusal(ErrorCode.INVALID_SYNTAX);
          };
      return new SdpPdu(id + 1, transaction, parameters).encode();
    } catch (Refusal refusal) {
      error = refusal.error;
    } catch (MalformedPacketException e) {
      error = ErrorCode.INVALID_SYNTAX;
    }
    counters.add("sdp.refused");
    return new SdpPdu(SdpPdu.ERROR, transaction, ByteWriter.bigEndian().u16(error.code).toArray())
        .encode();
  }

  private byte[] search(ByteReader in, int room) {
    Set<Long> found = database.search(readPattern(in)).keySet();
    int most = readAtLeast(in, 1);
    ByteWriter handles = ByteWriter.bigEndian();
    found.stream().limit(most).forEach(handles::u32);
    byte[] part = nextPart(handles.toArray(), in, room - 4, HANDLE_SIZE);
    return ByteWriter.bigEndian().u16(handles.size() / HANDLE_SIZE).bytes(part).toArray();
  }

  private byte[] attributes(ByteReader in, int room) {
    Optional<ServiceRecord> record = database.record(in.u32());
    int most = readAtLeast(in, MIN_BYTE_COUNT);
    BitSet wanted = readAttributeIds(in);
    DataElement list =
        select(record.orElseThrow(() -> new Refusal(ErrorCode.INVALID_RECORD_HANDLE)), wanted);
    return nextPart(DataElements.encode(list), in, Math.min(most, room - 2), 1);
  }

  private byte[] searchAttributes(ByteReader in, int room) {
    Collection<ServiceRecord> found = database.search(readPattern(in)).values();
    int most = readAtLeast(in, MIN_BYTE_COUNT);
    BitSet wanted = readAttributeIds(in);
    DataElement lists =
        new DataElement.Sequence(found.stream().map(record -> select(record, wanted)).toList());
    return nextPart(DataElements.encode(lists), in, Math.min(most, room - 2), 1);
  }

  /** One response's share of a whole answer: its count of units, those, and the next state. */
  private byte[] nextPart(byte[] whole, ByteReader in, int size, int unit) {
    int fingerprint = 31 * Arrays.hashCode(whole) + database.state();
    ByteReader state = in.slice(in.u8());
    in.expectEnd();
    int start = 0;
    if (state.hasRemaining()) {
      start =
          state.remaining() == STATE_SIZE && (int) state.u32() == fingerprint
              ? (int) state.u32()
              : -1;
      if (start <= 0 || start >= whole.length || start % unit != 0) {
        throw new Refusal(ErrorCode.INVALID_CONTINUATION_STATE);
      }
    }
    int end = Math.min(whole.length, start + size / unit * unit);
    ByteWriter out =
        ByteWriter.bigEndian().u16((end - start) / unit).bytes(whole, start, end - start);
    return (end == whole.length ? out.u8(0) : out.u8(STATE_SIZE).u32(fingerprint).u32(end))
        .toArray();
  }

  private static DataElement select(ServiceRecord record, BitSet wanted) {
    Map<Integer, DataElement> attributes = new TreeMap<>(record.attributes());
    attributes.keySet().removeIf(id -> !wanted.get(id));
    return DataElements.attributeList(attributes);
  }

  private static List<DataElement> readPattern(ByteReader in) {
    List<DataElement> pattern = readSequence(in);
    require(
        !pattern.isEmpty()
            && pattern.size() <= PATTERN_LIMIT
            && pattern.stream().allMatch(DataElement.Uuid.class::isInstance));
    return pattern;
  }

  private static BitSet readAttributeIds(ByteReader in) {
    BitSet wanted = new BitSet();
    for (DataElement item : readSequence(in)) {
      if (!(item instanceof DataElement.Unsigned id) || (id.size() != 2 && id.size() != 4)) {
        throw new Refusal(ErrorCode.INVALID_SYNTAX);
      }
      int last = (int) id.value() & 0xFFFF;
      int first = id.size() == 4 ? (int) (id.value() >>> 16) : last;
      require(first <= last);
      wanted.set(first, last + 1);
    }
    require(!wanted.isEmpty());
    return wanted;
  }

  private static List<DataElement> readSequence(ByteReader in) {
    DataElement element = DataElements.read(in);
    require(element instanceof DataElement.Sequence);
    return element.items();
  }

  private static int readAtLeast(ByteReader in, int least) {
    int value = in.u16();
    require(value >= least);
    return value;
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new Refusal(ErrorCode.INVALID_SYNTAX);
    }
  }
}
