// A terminal answers queries (for colours, its version, the clipboard) in its stream of keys. The
// answer to an earlier program's query can arrive at any time, and its letters must not act as keys.

/** OSC, DCS, APC, PM and SOS, in their 7-bit and 8-bit forms. */
const INTRODUCER = String.raw`(?:\x1b[\]P_^X]|[\x9d\x90\x9f\x9e\x98])`;

/** Any control character ends the text, so Enter and Ctrl-C work after a reply that never ends. */
const TEXT = String.raw`[^\x00-\x1f\x9c]*`;
const TERMINATOR = String.raw`(?:\x07|\x1b\\|\x9c)`;

export const REPLY = new RegExp(`${INTRODUCER}${TEXT}${TERMINATOR}?`, 'y');
export const UNFINISHED_REPLY = new RegExp(String.raw`${INTRODUCER}${TEXT}\x1b?$`, 'y');

const WHOLE_REPLY = new RegExp(`^${INTRODUCER}${TEXT}${TERMINATOR}`);

/** How real replies and CSI reports begin. Nobody types these within one read. */
const KNOWN_BEGINNING = /^\x1b(?:\]\d+;|P[\d>!][$+|]|_G\w=|\[[?>=<]\d|\[\d+[;n])/;

/** Whether `chunk` is the late rest of a sequence whose `beginning` was given up on. */
export function continues(beginning: string, chunk: string): boolean {
  const text = beginning + chunk;
  if (WHOLE_REPLY.test(text) || /^\x1b\[[0-?]+[ -/]*$/.test(beginning)) return true;

  return chunk.length > 1 && KNOWN_BEGINNING.test(text);
}
