import { RefsError } from '../../model/errors.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { Selector } from '../fields/facts.ts';
import type { Field } from '../fields/index.ts';
import type { Condition } from '../fields/layout.ts';
import { align } from './align.ts';
import { QUOTERS } from './quote.ts';
import type { FormatOptions, Token } from './tokens.ts';

export type Renderer = Selector<Bytes>;

const MAX_NESTING = 100;

const CLOSERS = ['then', 'else', 'end'];

/** `%(if)`, `%(then)`, `%(else)`, `%(align)` and `%(end)` do not pair up. */
export class StructureError extends RefsError {
  constructor(message: string, hint: string) {
    super('usage', message, hint);
  }
}

function joined(parts: readonly Renderer[]): Renderer {
  if (parts.length === 1) return parts[0]!;

  return (ref, facts) => {
    let text = '';
    for (const part of parts) text += part(ref, facts);

    return text;
  };
}

/** Turns tokens into one function, by recursive descent. */
class Compiler {
  #next = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly options: FormatOptions,
  ) {}

  whole(): Renderer {
    const renderer = this.#sequence(0);
    const stray = this.#closerAhead();
    if (stray)
      throw new StructureError(`the format has a %(${stray}) that nothing opens`, 'remove it');

    return renderer;
  }

  #closerAhead(): string | undefined {
    const token = this.tokens[this.#next];

    return typeof token === 'object' && CLOSERS.includes(token.name) ? token.name : undefined;
  }

  #sequence(depth: number): Renderer {
    if (depth > MAX_NESTING) {
      throw new RefsError(
        'usage',
        `a format can nest at most ${MAX_NESTING} levels deep`,
        'flatten it',
      );
    }

    const parts: Renderer[] = [];

    while (this.#next < this.tokens.length && !this.#closerAhead()) {
      const token = this.tokens[this.#next++]!;
      parts.push(typeof token === 'string' ? () => token : this.#quoted(token, depth));
    }

    return joined(parts);
  }

  /** A sequence and the field that closes it. */
  #closedBy(closer: string, depth: number): Renderer {
    const renderer = this.#sequence(depth);
    this.#take(closer);

    return renderer;
  }

  #take(closer: string): void {
    const found = this.#closerAhead();
    const place = found ? `before its %(${found})` : 'at its end';
    if (found !== closer)
      throw new StructureError(`the format lacks a %(${closer}) ${place}`, 'add it');

    this.#next++;
  }

  /** As in git, `%(if)…%(end)` is quoted as one value, and the fields inside it are not. */
  #quoted(field: Field, depth: number): Renderer {
    const renderer = this.#field(field, depth + 1);
    const quote = depth === 0 && this.options.quote && QUOTERS[this.options.quote];

    return quote ? (ref, facts) => quote(renderer(ref, facts)) : renderer;
  }

  #field({ layout, value }: Field, depth: number): Renderer {
    if (layout?.kind === 'if') return this.#choice(layout.holds, depth);
    if (layout?.kind === 'color' && this.options.color) return () => layout.sequence;
    if (layout?.kind !== 'align') return value;

    const contents = this.#closedBy('end', depth);

    return (ref, facts) => align(contents(ref, facts), layout.alignment);
  }

  #choice(holds: Condition, depth: number): Renderer {
    const tested = this.#closedBy('then', depth);
    const whenTrue = this.#sequence(depth);
    if (this.#closerAhead() === 'else') this.#take('else');
    const whenFalse = this.#closedBy('end', depth);

    return (ref, facts) => (holds(tested(ref, facts)) ? whenTrue : whenFalse)(ref, facts);
  }
}

export function compile(tokens: readonly Token[], options: FormatOptions): Renderer {
  return new Compiler(tokens, options).whole();
}
