import { TestRepository } from './repository.ts';

let template;

function build() {
  const repository = TestRepository.create();

  repository.git('switch', '-q', '-c', 'topic');
  const first = repository.commit('Split the lexer', { lexer: 'tokens\n' });
  repository.commit('Try a parser', { parser: 'wasm\nslow\n' });
  repository.git('branch', 'lower');
  repository.commit('Measure it', { bench: 'fast\n' });

  repository.git('switch', '-q', 'main');
  repository.commit('Move on');
  repository.git('cherry-pick', first);

  return repository;
}

/** `topic` has three commits: one landed in `main`, one that `lower` has too, and one of its own. */
export function partlyLanded() {
  return (template ??= build()).copy();
}
