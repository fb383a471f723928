import type { File, Random, Tree } from './history.ts';

export function withFile(tree: Tree, key: string, file: File | undefined): Tree {
  const changed = new Map(tree);

  if (file) changed.set(key, file);
  else changed.delete(key);

  return changed;
}

export function plainFile(path: string, contents: string): File {
  return { path, mode: '100644', contents };
}

/** Edits files as people do: mostly a few busy files, and mostly a few places in them. */
export class Editor {
  #serial = 0;

  constructor(
    private readonly random: Random,
    private readonly sources: readonly string[],
  ) {}

  firstTree(): Tree {
    const files = [
      plainFile('CHANGELOG.md', '# Changes\n\n- First release\n'),
      plainFile('logo.png', '\0logo'),
      ...this.sources.map((source, number) =>
        plainFile(`src/${number % 9}/file${number}.js`, source),
      ),
    ];

    return new Map(files.map((file) => [`shared ${file.path}`, file]));
  }

  /** The keys of a few files for one piece of work. */
  chooseFiles(tree: Tree): string[] {
    const keys = [...tree.keys()].filter((key) => key.startsWith('shared'));

    return Array.from({ length: 1 + this.#skewed(8) }, () => keys[this.#skewed(keys.length)]!);
  }

  /** One commit's worth of changes, to some of the files `keys`. */
  change(tree: Tree, keys: readonly string[]): Tree {
    const chosen = keys.filter((_, position) => position === 0 || this.random(2) === 0);

    return chosen.reduce((changed, key) => this.#changeFile(changed, key), tree);
  }

  #changeFile(tree: Tree, key: string): Tree {
    const file = tree.get(key);
    const serial = ++this.#serial;
    const roll = this.random(100);

    if (!file || roll < 4) {
      const source = this.sources[this.random(this.sources.length)];

      return withFile(
        tree,
        `shared ${serial}`,
        plainFile(`src/new${serial}.js`, `// ${serial}\n${source}`),
      );
    }
    if (roll < 5) return withFile(tree, key, undefined);
    if (roll < 6) return withFile(tree, key, { ...file, mode: '100755' });

    const edited = { ...file, contents: this.#edit(file, serial) };
    if (roll < 8) edited.path = file.path.replace(/^(?:.*\/)?/, `moved${serial}/`);
    else if (roll < 9) edited.path = file.path.replace(/[^/]*$/, `renamed${serial}.js`);

    return withFile(tree, key, edited);
  }

  #edit({ path, contents }: File, serial: number): string {
    if (contents.includes('\0')) return `\0logo ${serial}`;
    if (path.endsWith('.md')) return contents.replace('\n\n', `\n\n- Change ${serial}\n`);

    const lines = contents.split('\n');

    for (let hunks = 1 + this.#skewed(4); hunks > 0 && lines.length > 0; hunks--) {
      const place = Math.floor((this.#skewed(10) * lines.length) / 10) + this.random(20);
      const start = place % lines.length;
      const roll = this.random(10);

      if (roll < 5) lines[start] = lines[start]!.replace(/[A-Za-z]+\d*|$/, `name${serial}`);
      else if (roll < 7) lines.splice(start, 0, ...this.#borrowedLines());
      else if (roll < 9) lines.splice(start, 1 + this.#skewed(12));
      else lines.splice(start, 1 + this.#skewed(12), ...this.#borrowedLines());
    }

    return lines.join('\n');
  }

  /** Real code repeats its braces and blank lines, which is what misleads a diff. */
  #borrowedLines(): string[] {
    const lines = this.sources[this.random(this.sources.length)]!.split('\n');
    const start = this.random(lines.length);

    return lines.slice(start, start + 1 + this.#skewed(16));
  }

  /** Small numbers are the likeliest. */
  #skewed(limit: number): number {
    return this.random(1 + this.random(limit));
  }
}
