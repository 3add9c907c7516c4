// @ts-check
// node load.js SOCKET ADDRESS
//
// ble-host as the sender or the receiver of NotificationBenchmark, with a static random address, on
// the H4 controller at SOCKET. It obeys the same lines as bt.itest.sample.load.Load.
'use strict';

const { once } = require('node:events');
const readline = require('node:readline');
const { setTimeout: sleep } = require('node:timers/promises');
const { BleManager } = require('ble-host');
const { H4Socket } = require('./h4');

/** @typedef {any} Foreign An object of ble-host, which declares no types. */

const SIZE = 244;
const STEP = 500;

/** LE Write Suggested Default Data Length. Without it ble-host stays at packets of 27 bytes. */
const LONG_PACKETS = Buffer.from('01242004fb004808', 'hex');

const [path, ownAddress] = process.argv.slice(2);
const controller = new H4Socket(path);

/**
 * @param {(done: (result: Foreign) => void) => void} begin
 * @returns {Promise<Foreign>}
 */
function call(begin) {
  return new Promise(begin);
}

/** Each public method is a command. */
class Load {
  /** @type {Foreign} */ #manager;
  /** @type {Foreign} */ #link;
  /** @type {Foreign} */ #values = { uuid: 0xfff1, properties: ['notify'] };
  #count = 0;

  /** @param {Foreign} manager */
  constructor(manager) {
    this.#manager = manager;
  }

  serve() {
    this.#manager.gattDb.addServices([{ uuid: 0xfff0, characteristics: [this.#values] }]);
    this.#manager.startAdvertising({}, (/** @type {number} */ status, /** @type {Foreign} */ link) => {
      this.#link = link;
    });
    console.log('serving', ownAddress);
  }

  /** @param {string} address */
  async subscribe(address) {
    const link = await call((done) => this.#manager.connect('random', address, {}, done));
    await call((done) => link.gatt.exchangeMtu(done));
    const [service] = await call((done) => link.gatt.discoverServicesByUuid(0xfff0, 1, done));
    const [values] = await call((done) => service.discoverCharacteristics(done));
    values.on('change', (/** @type {Buffer} */ value) => {
      if (value.length === SIZE && value.readInt32BE() === this.#count && ++this.#count % STEP === 0) {
        console.log('received', this.#count);
      }
    });
    await call((done) => values.writeCCCD(true, false, done));
    console.log('subscribed');
  }

  /**
   * @param {string} batches
   * @param {string} batchSize
   * @param {string} pause in milliseconds, after each batch
   */
  async send(batches, batchSize, pause) {
    const value = Buffer.alloc(SIZE);
    for (let batch = Number(batches); batch > 0; batch--) {
      await call((done) => {
        for (let left = Number(batchSize); left > 0; left--) {
          value.writeInt32BE(this.#count++);
          this.#values.notify(this.#link, value, left === 1 ? done : undefined);
        }
      });
      if (pause !== '0') {
        await sleep(Number(pause));
      }
    }
  }
}

/**
 * @param {Error | null} failure
 * @param {Foreign} manager
 */
async function obey(failure, manager) {
  if (failure) {
    throw failure;
  }
  controller.write(LONG_PACKETS);
  const [answer] = await once(controller, 'data');
  if (answer.toString('hex') !== '040e0401242000') {
    throw new Error(`the data length was refused: ${answer.toString('hex')}`);
  }
  /** @type {Foreign} */
  const load = new Load(manager);
  for await (const line of readline.createInterface(process.stdin)) {
    const [name, ...args] = line.split(' ');
    await load[name](...args);
  }
  process.exit();
}

BleManager.create(controller, { staticRandomAddress: ownAddress }, obey);
