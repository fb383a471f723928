// The code in the demo repository, so that its diffs look like a project's.

/** A file, the text to replace in it (empty to append), and the new text. */
export type Edit = readonly [file: string, old: string, text: string];

const PARSER = `import { tokenize } from './lexer.ts';

export function parse(query: string) {
  const tokens = query.split(' ');
  return tokens.map(toTerm);
}
`;

const WRITTEN_OUT: Record<string, readonly Edit[]> = {
  'Start the shop': [
    ['README.md', '', '# Shop\n'],
    ['src/parse.ts', '', PARSER],
  ],
  'Split the lexer': [
    [
      'src/lexer.ts',
      '',
      'export function tokenize(query: string) {\n  return query.split(/\\s+/);\n}\n',
    ],
  ],
  'Try a wasm parser': [
    [
      'src/parse.ts',
      "  const tokens = query.split(' ');\n  return tokens.map(toTerm);\n",
      '  const input = wasm.write(tokenize(query));\n  const terms = wasm.read(wasm.parse(input));\n  wasm.free(input);\n  return terms;\n',
    ],
  ],
  'Measure the wasm parser': [
    [
      'tools/bench.ts',
      '',
      "import { parse } from '../src/parse.ts';\n\nconsole.time('parse');\nfor (const query of QUERIES) parse(query);\nconsole.timeEnd('parse');\n",
    ],
  ],
};

/** What the commit with this subject changes: by default, it adds a function to its branch's file. */
export function editsFor(branch: string, subject: string): readonly Edit[] {
  const name = subject
    .toLowerCase()
    .replace(/\W+(\w)/g, (_, letter: string) => letter.toUpperCase());
  const code = `// ${subject}.\nexport function ${name}(shop: Shop) {\n  return shop.run('${name}');\n}\n`;
  const file = `src/${branch.replace(/^inactive-|^.*\//, '')}.ts`;

  return WRITTEN_OUT[subject] ?? [[file, '', code]];
}
