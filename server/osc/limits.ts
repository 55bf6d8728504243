/** What the server refuses to go beyond. Each is far above real use; docs/osc.md lists them. */
export const LIMITS = {
  /** No UDP packet is larger, so a packet that one transport takes, all take. */
  packetBytes: 65_535,
  bundleDepth: 16,
  addressLength: 256,
  /** Addresses tried, messages applied and answers made for one packet: some tens of milliseconds of work. */
  costPerPacket: 32_768,
  scheduledMessages: 65_536,
  scheduledBytes: 16 * 2 ** 20,
  scheduleAheadSeconds: 3600,
  rampSeconds: 3600,
  subscribers: 64,
  tcpConnections: 64,
  /** Answers to a TCP client that has this much unread are dropped. */
  unreadBytes: 2 ** 20,
  /** Strikes remembered for their IDs and tunings. Those that have ended are forgotten first. */
  voiceIds: 8192,
  /** Loads, captures, saves and recorder commands that are not yet over. */
  pendingTasks: 256,
  /** Of a preset. */
  presetBytes: 4 * 2 ** 20,
  scoreSeconds: 4 * 3600,
  /** After a score's last line: a gong of 36 s, stretched 100 times. */
  scoreTailSeconds: 3600,
} as const;

/** UDP and TCP. The page is on the next port. */
export const DEFAULT_PORT = 7770;
