import type { BuildOptions, Plugin } from 'esbuild';

/** Ink reaches for React's developer tools only when DEV is set; users do not have them. */
const withoutDevtools: Plugin = {
  name: 'without-devtools',
  setup(bundler) {
    bundler.onLoad({ filter: /ink[/\\]build[/\\]devtools\.js$/ }, () => ({ contents: '' }));
  },
};

export const bundleOptions: BuildOptions = {
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: 'none',
  define: { 'process.env.NODE_ENV': '"production"' },
};

export const inkBundleOptions: BuildOptions = {
  ...bundleOptions,

  // Ink awaits at its top level, and the CommonJS packages beside it require Node's modules.
  format: 'esm',
  banner: {
    js: "import{createRequire}from'node:module';const require=createRequire(import.meta.url);",
  },
  plugins: [withoutDevtools],
};
