// @ts-check
'use strict';

const Module = require('node:module');

/**
 * ble-host ignores its `sc` pairing option and goes by a constant, so this changes that constant as
 * its source is loaded. Call it before requiring ble-host.
 */
function leaveOutSecureConnections() {
  /** @type {any} Node declares no type for its loader. */
  const loader = Module.prototype;
  const compile = loader._compile;
  loader._compile = function (/** @type {string} */ source, /** @type {unknown[]} */ ...rest) {
    const legacy = source.replace('SC_IS_SUPPORTED = true', 'SC_IS_SUPPORTED = false');
    return compile.call(this, legacy, ...rest);
  };
}

module.exports = { leaveOutSecureConnections };
