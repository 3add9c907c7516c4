// @ts-check
'use strict';

const { EventEmitter } = require('node:events');
const net = require('node:net');

const ACL_DATA = 2;

/**
 * @param {Buffer} bytes begin with an ACL packet or an event
 * @returns {number} its size, or Infinity while its header is incomplete
 */
function packetSize(bytes) {
  if (bytes[0] === ACL_DATA) {
    return bytes.length < 5 ? Infinity : 5 + bytes.readUInt16LE(3);
  }
  return bytes.length < 3 ? Infinity : 3 + bytes[2];
}

/** A controller behind a Unix socket, as ble-host wants it: one `data` event for each packet. */
class H4Socket extends EventEmitter {
  /** @param {string} path */
  constructor(path) {
    super();
    let unread = Buffer.alloc(0);
    this.socket = net.connect(path).on('data', (bytes) => {
      unread = Buffer.concat([unread, bytes]);
      for (let size = packetSize(unread); size <= unread.length; size = packetSize(unread)) {
        this.emit('data', unread.subarray(0, size));
        unread = unread.subarray(size);
      }
    });
  }

  /** @param {Buffer} packet */
  write(packet) {
    this.socket.write(packet);
  }
}

module.exports = { H4Socket };
