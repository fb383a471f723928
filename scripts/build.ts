// Bundles the program into dist/, or into the folder given as the argument.
//
// The program is one CommonJS file, because Node starts that far sooner than a graph of ES modules,
// and each module in it runs only when first needed. The two large libraries get files of their
// own, so that a start which does not use them does not even parse them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { bundleOptions } from './bundling.ts';
import { inkApart, inkLibraries } from './ink-bundle.ts';
import { manPage } from './man-page.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));

const librariesApart: Plugin = {
  name: 'libraries-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^isomorphic-git$/ }, () => ({
      path: './isomorphic-git.js',
      external: true,
    }));

    // Setting this one up takes a tenth of the start, and text that is all ASCII never calls it.
    bundler.onResolve({ filter: /^string-width$/, namespace: 'file' }, ({ path }) => ({
      path,
      namespace: 'lazy',
    }));
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: "export default (text) => require('string-width').default(text);",
      resolveDir: root,
    }));
  },
};

/** Gives the paths of all that went into the bundle. */
async function bundle(file: string, options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({
    absWorkingDir: root,
    outfile: join(outdir, file),
    ...bundleOptions,
    ...options,
    metafile: true,
  });

  return Object.keys(metafile.inputs);
}

function licenceNotices(inputs: readonly string[]): string {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);

  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const path = join(root, folder);
      const { name, version, license } = JSON.parse(
        readFileSync(join(path, 'package.json'), 'utf8'),
      );
      const texts = readdirSync(path)
        .filter((file) => /^(?:licen[cs]e|notice|copying)/i.test(file))
        .map((file) => readFileSync(join(path, file), 'utf8').trim());

      return [`${name} ${version} (${license})`, ...texts].join('\n\n');
    })
    .join(`\n\n${'-'.repeat(78)}\n\n`);
}

const inputs = await Promise.all([
  bundle('start.js', { entryPoints: ['src/cli/start.ts'], plugins: [librariesApart, inkApart] }),
  bundle('isomorphic-git.js', { entryPoints: ['isomorphic-git'] }),
  bundle('ink.mjs', inkLibraries),
]);

for (const name of ['refs-tui', 'git-refs-tui'])
  writeFileSync(join(outdir, `${name}.1`), manPage());
writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');
writeFileSync(join(outdir, 'THIRD-PARTY-NOTICES.txt'), `${licenceNotices(inputs.flat())}\n`);
