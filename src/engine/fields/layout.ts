import type { Bytes } from '../../text/bytes.ts';

export const POSITIONS = ['left', 'middle', 'right'] as const;

export interface Alignment {
  readonly width: number;
  readonly position: (typeof POSITIONS)[number];
}

export type Condition = (text: Bytes) => boolean;

/** What `%(align)`, `%(if)`, `%(color)` and their like do to the text around them. */
export type Layout =
  | { readonly kind: 'then' | 'else' | 'end' }
  | { readonly kind: 'if'; readonly holds: Condition }
  | { readonly kind: 'align'; readonly alignment: Alignment }
  | { readonly kind: 'color'; readonly sequence: Bytes };
