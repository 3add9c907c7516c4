// @ts-check
// node peer.js SOCKET ADDRESS sc|legacy
//
// ble-host as an LE central or peripheral, with a static random address, on the H4 controller at
// SOCKET. It reads lines "NUMBER COMMAND ARGUMENT..." and answers each with "NUMBER ok ANSWER" or
// "NUMBER error CAUSE". Other lines are news. Bonds are kept in the working folder.
'use strict';

const { once } = require('node:events');
const readline = require('node:readline');
const { H4Socket } = require('./h4');
const { leaveOutSecureConnections } = require('./legacy');

/** @typedef {any} Foreign An object of ble-host, which declares no types. */

const [socket, ownAddress, pairing] = process.argv.slice(2);
if (pairing === 'legacy') {
  leaveOutSecureConnections();
}
const { AdvertisingDataBuilder, AttErrors, BleManager, SmpErrors } = require('ble-host');

/**
 * @param {string} uuid
 * @returns {string} its 16-bit form
 */
function short(uuid) {
  return uuid.slice(4, 8).toLowerCase();
}

/**
 * @param {string} uuid
 * @param {'open' | 'encrypted'} permission
 * @returns {Foreign} a characteristic that notifies what is written to it
 */
function echo(uuid, permission) {
  /** @type {Foreign} */
  const characteristic = {
    uuid: parseInt(uuid, 16),
    properties: ['read', 'write', 'notify'],
    readPerm: permission,
    writePerm: permission,
    value: Buffer.from('hello'),
    /** @type {(link: Foreign, answer: boolean, value: Buffer, done: (error: number) => void) => void} */
    onWrite(link, answer, value, done) {
      characteristic.value = value;
      console.log('write', uuid, value.toString('hex'));
      done(AttErrors.SUCCESS);
      characteristic.notifyAll(value);
    },
    /** @type {(link: Foreign, notify: boolean) => void} */
    onSubscriptionChange(link, notify) {
      console.log(notify ? 'subscribed' : 'unsubscribed', uuid);
    },
  };
  return characteristic;
}

/** Each public method is a command, and gives its answer. */
class Commands {
  /** @type {Foreign} */ #manager;
  /** @type {Foreign} */ #link;
  /** @type {Foreign} */ #scanner;
  /** @type {Promise<never>} Rejected when the link ends. */ #lost = new Promise(() => {});
  /** @type {Map<string, Foreign>} By "SERVICE/CHARACTERISTIC". */ #found = new Map();
  #pairable = true;

  /** @param {Foreign} manager */
  constructor(manager) {
    this.#manager = manager;
  }

  serve() {
    const characteristics = [echo('fff1', 'open'), echo('fff2', 'encrypted')];
    this.#manager.gattDb.addServices([{ uuid: 0xfff0, characteristics }]);
    this.#manager.setAdvertisingData(
      new AdvertisingDataBuilder()
        .addFlags(['leGeneralDiscoverableMode', 'brEdrNotSupported'])
        .addLocalName(true, 'ble-host')
        .add16BitServiceUUIDs(true, [0xfff0])
        .build(),
    );
    this.#advertise();
  }

  refusePairing() {
    this.#pairable = false;
  }

  acceptPairing() {
    this.#pairable = true;
  }

  scan() {
    this.#scanner = this.#manager.startScan({});
  }

  /**
   * @param {string} address
   * @returns {Promise<string>} the name that it advertises
   */
  async find(address) {
    for (;;) {
      const [report] = await once(this.#scanner, 'report');
      if (report.address === address && report.parsedDataItems.localName) {
        this.#scanner.stopScan();
        return report.parsedDataItems.localName;
      }
    }
  }

  /** @param {string} address */
  async connect(address) {
    const link = await new Promise((done) => this.#manager.connect('public', address, {}, done));
    this.#link = link;
    this.#lost = once(link, 'disconnect').then(([reason]) => {
      throw new Error(`disconnected with reason ${reason}`);
    });
    if (link.smp.hasLtk) {
      link.smp.startEncryption();
      await this.#call((done) => link.smp.once('encrypt', done));
    }
    await this.#call((done) => link.gatt.exchangeMtu(done));
    this.#found.clear();
    for (const service of await this.#call((done) => link.gatt.discoverAllPrimaryServices(done))) {
      for (const member of await this.#call((done) => service.discoverCharacteristics(done))) {
        this.#found.set(`${short(service.uuid)}/${short(member.uuid)}`, member);
      }
    }
  }

  async disconnect() {
    this.#link.disconnect();
    await this.#lost.catch(() => {});
  }

  /** @returns {string} */
  characteristics() {
    return [...this.#found.keys()].join(' ');
  }

  async pair() {
    const smp = this.#link.smp;
    const failure = await this.#call((done) => {
      smp.once('pairingComplete', () => done(0)).once('pairingFailed', done);
      smp.sendPairingRequest({});
    });
    if (failure) {
      throw new Error(SmpErrors.toString(failure));
    }
  }

  /**
   * @param {string} uuid
   * @returns {Promise<string>} in hexadecimal
   */
  async read(uuid) {
    return (await this.#request((done) => this.#characteristic(uuid).read(done))).toString('hex');
  }

  /**
   * @param {string} uuid
   * @param {string} value in hexadecimal
   */
  async write(uuid, value) {
    await this.#request((done) => this.#characteristic(uuid).write(Buffer.from(value, 'hex'), done));
  }

  /** @param {string} uuid */
  async subscribe(uuid) {
    const characteristic = this.#characteristic(uuid);
    characteristic.on('change', (/** @type {Buffer} */ value) =>
      console.log('notified', uuid, value.toString('hex')),
    );
    await this.#request((done) => characteristic.writeCCCD(true, false, done));
  }

  #advertise() {
    this.#manager.startAdvertising({}, (/** @type {number} */ status, /** @type {Foreign} */ link) => {
      if (status) {
        throw new Error(`cannot advertise: status ${status}`);
      }
      link.on('disconnect', () => this.#advertise());
      link.smp.on('pairingRequest', (/** @type {object} */ request, /** @type {Function} */ answer) =>
        this.#pairable ? answer({}) : link.smp.sendPairingFailed(SmpErrors.PAIRING_NOT_SUPPORTED),
      );
    });
  }

  /**
   * @param {string} uuid
   * @returns {Foreign}
   */
  #characteristic(uuid) {
    const entry = [...this.#found].find(([name]) => name.endsWith(`/${uuid}`));
    if (!entry) {
      throw new Error(`no characteristic ${uuid}`);
    }
    return entry[1];
  }

  /**
   * ble-host drops the callbacks of a link that has ended, so this fails then.
   *
   * @param {(done: (result: Foreign) => void) => void} begin
   * @returns {Promise<Foreign>}
   */
  #call(begin) {
    return Promise.race([this.#lost, new Promise(begin)]);
  }

  /**
   * @param {(done: (error: number, value?: Buffer) => void) => void} begin
   * @returns {Promise<Foreign>} the value, unless there was an ATT error
   */
  async #request(begin) {
    const [error, value] = await this.#call((done) => begin((...results) => done(results)));
    if (error) {
      throw new Error(AttErrors.toString(error));
    }
    return value;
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
  /** @type {Foreign} */
  const commands = new Commands(manager);
  console.log('ready');
  for await (const line of readline.createInterface(process.stdin)) {
    const [number, name, ...args] = line.split(' ');
    const method = name.replace(/-(.)/g, (dash, letter) => letter.toUpperCase());
    try {
      console.log(number, 'ok', (await commands[method](...args)) ?? '');
    } catch (error) {
      console.log(number, 'error', String(error));
    }
  }
  process.exit();
}

BleManager.create(new H4Socket(socket), { staticRandomAddress: ownAddress }, obey);
