// Edits the text of a git config file, leaving every byte outside the edit as it was.
import type { Bytes } from './bytes.ts';
import { ARCHIVE, BRANCHES, shortName, type RefName } from './ref.ts';

export interface TextSection {
  /** As in a config key, such as `branch.main`; empty for what precedes the first header. */
  readonly key: Bytes;
  readonly header: Bytes;
  readonly body: Bytes;
}

const HEADER = String.raw`[ \t]*\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\[^\n])*)")?\]`;
const VALUE = String.raw`(?:[^"\\\n#;]|\\\r?[^]|"(?:[^"\\\n]|\\\r?[^])*")*`;
const VARIABLE = String.raw`[ \t]*([A-Za-z][\w-]*)[ \t]*(?:=(${VALUE}))?(?:[#;][^\n]*)?\r?\n?`;

/** Matches a header, a variable with its continuation lines, a comment, or any other character. */
const TOKEN = new RegExp(String.raw`${HEADER}|${VARIABLE}|[#;][^\n]*|[^]`, 'g');

function unescape(text: Bytes): Bytes {
  return text.replace(/\\(.)/gs, '$1');
}

function quote(text: Bytes): Bytes {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

export function splitSections(text: Bytes): TextSection[] {
  const sections: TextSection[] = [];
  let current = { key: '', header: '' };
  let bodyStart = 0;

  for (const { 0: header, 1: name, 2: subsection, index } of text.matchAll(TOKEN)) {
    if (name === undefined) continue;

    sections.push({ ...current, body: text.slice(bodyStart, index) });
    current = {
      key: name.toLowerCase() + (subsection === undefined ? '' : `.${unescape(subsection)}`),
      header,
    };
    bodyStart = index + header.length;
  }

  return [...sections, { ...current, body: text.slice(bodyStart) }];
}

export function joinSections(sections: readonly TextSection[]): Bytes {
  const texts = sections.map(({ header, body }) => header + body).filter(Boolean);

  // A section that was last in the file may lack its newline, and the next header needs one.
  return texts
    .map((text, index) => (index < texts.length - 1 && !text.endsWith('\n') ? `${text}\n` : text))
    .join('');
}

export function makeSection(key: Bytes, body: Bytes): TextSection {
  const dot = key.indexOf('.');
  const header = dot < 0 ? `[${key}]` : `[${key.slice(0, dot)} ${quote(key.slice(dot + 1))}]`;

  return { key, header, body };
}

/** The section that holds a ref's settings. An archived branch's wait under a name git ignores. */
export function sectionKeyOf(name: RefName): Bytes | null {
  if (name.startsWith(BRANCHES)) return `branch.${shortName(name)}`;

  return name.startsWith(ARCHIVE) ? `refs-tui-archive.${shortName(name)}` : null;
}

export function variableLine(variable: string, value: Bytes): Bytes {
  return `\t${variable} = ${/^[\w/.*+-]+$/.test(value) ? value : quote(value)}\n`;
}

/** Replaces each line of a section's body that gives `variable` this value. */
export function replaceVariable(body: Bytes, variable: string, value: Bytes, line: Bytes): Bytes {
  return body.replace(TOKEN, (token, _name, _subsection, name?: string, raw?: Bytes) => {
    const parsed = raw?.trim().replace(/\\(.)|"/gs, '$1');

    return name?.toLowerCase() === variable && parsed === value ? line : token;
  });
}
