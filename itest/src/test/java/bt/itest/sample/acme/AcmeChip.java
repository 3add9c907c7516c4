package bt.itest.sample.acme;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import java.io.IOException;

/** Answers two vendor commands, and passes on what the controller behind it says. */
final class AcmeChip implements HciPort.Receiver {
  static final int VENDOR_GROUP = 0xFC00;

  /** Takes the highest transmit power, in dBm. */
  static final int CALIBRATE = 0x001;

  /** Takes a power, and returns the one before. A vendor event follows with the new one. */
  static final int SET_POWER = 0x002;

  private static final int COMMAND_COMPLETE = 0x0E;
  private static final int VENDOR_EVENT = 0xFF;
  private static final int SUCCESS = 0x00;
  private static final int INVALID_PARAMETERS = 0x12;

  private final HciPort.Receiver host;
  private int highestPower;
  private int power;

  AcmeChip(HciPort.Receiver host) {
    this.host = host;
  }

  /** Returns false for a packet that is for the controller. */
  synchronized boolean takes(HciPacket packet) {
    ByteReader in = ByteReader.littleEndian(packet.bytes());
    int opcode = packet.type() == HciPacket.Type.COMMAND ? in.u16() : 0;
    if (opcode != (VENDOR_GROUP | CALIBRATE) && opcode != (VENDOR_GROUP | SET_POWER)) {
      return false;
    }
    int value = in.slice(in.u8()).u8();
    ByteWriter reply = ByteWriter.littleEndian().u8(1).u16(opcode);
    if (opcode == (VENDOR_GROUP | CALIBRATE)) {
      highestPower = value;
      emit(COMMAND_COMPLETE, reply.u8(SUCCESS));
    } else if (value > highestPower) {
      emit(COMMAND_COMPLETE, reply.u8(INVALID_PARAMETERS));
    } else {
      emit(COMMAND_COMPLETE, reply.u8(SUCCESS).u8(power));
      power = value;
      emit(VENDOR_EVENT, ByteWriter.littleEndian().u8(power));
    }
    return true;
  }

  @Override
  public synchronized void received(HciPacket packet) {
    host.received(packet);
  }

  @Override
  public synchronized void lost(IOException cause) {
    host.lost(cause);
  }

  private void emit(int code, ByteWriter parameters) {
    ByteWriter event =
        ByteWriter.littleEndian().u8(code).u8(parameters.size()).bytes(parameters.toArray());
    received(new HciPacket(HciPacket.Type.EVENT, event.toArray()));
  }
}
