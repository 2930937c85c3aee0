// Loaded into every Node process of the unit tests. A connection to another machine fails before it is tried.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- a preloaded file can be only CommonJS
const { Socket } = require('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const host = typeof first === 'object' ? first.host : typeof second === 'string' ? second : undefined;
  if (host && !/^(127(\.\d+){3}|localhost|::1)$/.test(host)) throw new Error(`a test tried to reach ${host}`);
  return connect.apply(this, args);
};
