// Ink and React get a bundle of their own, which is loaded after the first paint.
//
// It has to be an ES module, because Ink awaits at its top level, and the program is CommonJS, which
// cannot require one. So `loadInk` imports it first, and the components then find the libraries in
// an object that it has filled.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { BuildOptions, Plugin } from 'esbuild';
import { inkBundleOptions } from './bundling.ts';

const root = fileURLToPath(new URL('..', import.meta.url));

const LIBRARIES = `
  import chalk from 'chalk';
  import * as ink from 'ink';
  import TextInput from 'ink-text-input';
  import react from 'react';
  import jsx from 'react/jsx-runtime';
  export default { chalk, ink, 'ink-text-input': TextInput, react, 'react/jsx-runtime': jsx };
`;

const LOAD_INK = `
  import libraries from 'ink-libraries';
  export async function loadInk() {
    Object.assign(libraries, (await import('./ink.mjs')).default);
    return import('./ink-screen.tsx');
  }
`;

/** For the program's own bundle. */
export const inkApart: Plugin = {
  name: 'ink-apart',
  setup(bundler) {
    bundler.onLoad({ filter: /load-ink\.ts$/ }, () => ({ contents: LOAD_INK }));
    bundler.onResolve({ filter: /^\.\/ink\.mjs$/ }, ({ path }) => ({ path, external: true }));
    bundler.onResolve(
      { filter: /^(?:chalk|ink|ink-text-input|ink-libraries|react|react\/jsx-runtime)$/ },
      ({ path }) => ({ path, namespace: 'ink' }),
    );
    bundler.onLoad({ filter: /./, namespace: 'ink' }, ({ path }) => ({
      contents: `module.exports = ${path === 'ink-libraries' ? '{}' : `require('ink-libraries')['${path}']`};`,
    }));
  },
};

/** Changes to what Ink costs, none to what it draws. The build fails if one no longer applies. */
const PATCHES: readonly (readonly [file: RegExp, from: string, to: string])[] = [
  // Ink keeps every text that it has measured or cut, so scrolling would grow memory for ever.
  [/ink.build.measure-text\.js$/, 'cache.set(text, dimensions);', ''],
  [/ink.build.wrap-text\.js$/, 'cache[cacheKey] = wrappedText;', ''],

  // Ink turns styled text into cells anew for each frame, though most of it has not changed.
  [
    /ink.build.output\.js$/,
    'caches = new OutputCaches();',
    `static kept = new OutputCaches();
     caches = Output.kept.styledChars.size < 1500 ? Output.kept : (Output.kept = new OutputCaches());`,
  ],

  // Nearly every cell has the style of the one before it, and finding that out took four sets.
  [
    /ansi-tokenize.build.diff\.js$/,
    'export function diffAnsiCodes(from, to) {',
    '$& if (from.length === to.length && from.every((code, index) => code === to[index])) return [];',
  ],
  [
    /ansi-tokenize.build.ansiCodes\.js$/,
    'export function ansiCodesToString(codes) {',
    "$& if (codes.length === 0) return '';",
  ],
];

const thriftyInk: Plugin = {
  name: 'thrifty-ink',
  setup(bundler) {
    const unused = new Set(PATCHES);

    for (const patch of PATCHES) {
      const [filter, from, to] = patch;

      bundler.onLoad({ filter }, ({ path }) => {
        const source = readFileSync(path, 'utf8');
        if (source.includes(from)) unused.delete(patch);

        return { contents: source.replace(from, to) };
      });
    }

    bundler.onEnd(() => ({
      errors: Array.from(unused, ([file]) => ({ text: `the patch for ${file} no longer applies` })),
    }));
  },
};

export const inkLibraries: BuildOptions = {
  ...inkBundleOptions,
  stdin: { contents: LIBRARIES, resolveDir: root },
  plugins: [...inkBundleOptions.plugins!, thriftyInk],
};
