// Ink and React get a bundle of their own, which is loaded after the first paint.
//
// Ink awaits at its top level, which CommonJS cannot, so that bundle is the body of an async
// function. `loadInk` waits for it, and the components then find the libraries in an object that it
// has filled.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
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
  Object.assign(libraries, { chalk, ink, 'ink-text-input': TextInput, react, 'react/jsx-runtime': jsx });
`;

const LOAD_INK = `
  import libraries from 'ink-libraries';
  export async function loadInk() {
    await require('./ink.js')(libraries);
    return import('./ink-screen.tsx');
  }
`;

/** For the program's own bundle. */
export const inkApart: Plugin = {
  name: 'ink-apart',
  setup(bundler) {
    bundler.onLoad({ filter: /load-ink\.ts$/ }, () => ({ contents: LOAD_INK }));
    bundler.onResolve({ filter: /^\.\/ink\.js$/ }, ({ path }) => ({ path, external: true }));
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
    /ansi-tokenize.build.styledChars\.js$/,
    'ret += ansiCodesToString(diffAnsiCodes(chars[i - 1].styles, char.styles));',
    `const before = chars[i - 1].styles;
     let same = 0;
     while (same < before.length && before[same] === char.styles[same]) same++;
     if (same !== before.length || same !== char.styles.length) $&`,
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

/** The body of a function cannot `import`, so Node's own modules are required instead. */
const requiredBuiltins: Plugin = {
  name: 'required-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/, namespace: 'file' }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: 'builtin' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

export const inkLibraries: BuildOptions = {
  ...inkBundleOptions,
  stdin: { contents: LIBRARIES, resolveDir: root },
  banner: { js: "'use strict'; module.exports = async (libraries) => {" },
  footer: { js: '};' },

  // Yoga only asks whether `fetch` exists, but that alone makes Node load its HTTP client.
  define: { ...inkBundleOptions.define, 'import.meta.url': '""', fetch: 'undefined' },
  plugins: [...inkBundleOptions.plugins!, requiredBuiltins, thriftyInk],
};
