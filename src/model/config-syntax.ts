import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import type { ConfigEntry } from './config.ts';
import { RefsError } from './errors.ts';

const BLANK = String.raw`[ \t\r\n]+|[#;][^\n]*`;
const HEADER = String.raw`\[(?<section>[A-Za-z\d.-]+)(?:[ \t]+"(?<subsection>(?:[^"\\\n]|\\[^\n])*)")?\]`;
const ESCAPE = String.raw`\\[\n"\\ntb]`;
const VALUE = String.raw`(?:[^"\\\n#;]|${ESCAPE}|"(?:[^"\\\n]|${ESCAPE})*")*`;
const VARIABLE = String.raw`(?<name>[A-Za-z][A-Za-z\d-]*)[ \t]*(?:=(?<value>${VALUE})(?=[\n#;])|\n)`;

const ESCAPED: Record<string, Bytes> = { '\n': '', n: '\n', t: '\t', b: '\b' };

function unescape(text: Bytes): Bytes {
  return text.replace(/\\(.)|"/gs, (_, escaped = '') => ESCAPED[escaped] ?? escaped);
}

/** Blanks outside quotes count only between other parts. */
function parseValue(raw: Bytes): Bytes {
  let value = '';
  let blanks = '';

  for (const [part] of raw.matchAll(/"(?:[^"\\]|\\.)*"|\\.|./gs)) {
    if (!/^[ \t\r]$/.test(part)) {
      value += blanks + unescape(part);
      blanks = '';
    } else if (value !== '') {
      blanks += part;
    }
  }

  return value;
}

/** The entries of a config file, in the syntax of git-config(1). `path` is for messages. */
export function parseConfig(contents: Bytes, path: Bytes): ConfigEntry[] {
  const text = `${contents.replace(/^\xef\xbb\xbf/, '').replaceAll('\r\n', '\n')}\n`;
  const token = new RegExp(`${BLANK}|${HEADER}|${VARIABLE}`, 'y');
  const entries: ConfigEntry[] = [];
  let prefix = '';

  for (let start = 0; start < text.length; start = token.lastIndex) {
    const groups = token.exec(text)?.groups;
    if (!groups) {
      const line = text.slice(0, start).split('\n').length;
      throw new RefsError(
        'repository',
        `bad config line ${line} in file ${display(path)}`,
        'mend that line in an editor',
      );
    }

    const { section, subsection, name, value } = groups;
    if (section !== undefined) prefix = `${section.toLowerCase()}.`;
    if (subsection !== undefined) prefix += `${subsection.replace(/\\(.)/gs, '$1')}.`;
    if (name !== undefined) {
      entries.push([prefix + name.toLowerCase(), value === undefined ? null : parseValue(value)]);
    }
  }

  return entries;
}
