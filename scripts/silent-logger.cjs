// Stands in for pino, which imapflow loads although its log is off, and which Node 18 cannot run.
const logger = new Proxy({}, { get: (_, name) => () => (name === 'child' ? logger : undefined) });
module.exports = () => logger;
