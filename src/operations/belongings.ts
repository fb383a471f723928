import type { Belongings, ConfigSection, WholeRef } from '../model/change.ts';
import { makeSection, sectionKeyOf, type TextSection } from '../model/config-text.ts';
import type { RefName } from '../model/ref.ts';
import { readConfigSections } from '../repo/files/config-file.ts';
import type { Repository } from '../repo/repository.ts';

export async function readBelongings(
  repository: Repository,
  names: readonly RefName[],
): Promise<Map<RefName, Belongings>> {
  const reflogs = await repository.readReflogs(names);
  const sections = new Map<string | null, ConfigSection[]>();

  for (const [position, { key, body }] of readConfigSections(repository.location).entries()) {
    sections.set(key, [...(sections.get(key) ?? []), { position, body }]);
  }

  return new Map(
    names.map((name) => [
      name,
      { reflog: reflogs.get(name) ?? '', config: sections.get(sectionKeyOf(name)) ?? [] },
    ]),
  );
}

/** Takes the sections of refs that leave out of a config file, and puts in those that arrive. */
export function moveSections(
  sections: readonly TextSection[],
  leaving: readonly RefName[],
  arriving: readonly WholeRef[],
): TextSection[] {
  const vacated = new Set(leaving.map(sectionKeyOf));
  const kept = sections.filter(({ key }) => !vacated.has(key));
  const present = new Set(kept.map(({ key, body }) => `${key}\0${body.trimEnd()}`));

  const added = arriving.flatMap(({ name, config }) => {
    const key = sectionKeyOf(name);

    // A section is still there when a delete was interrupted before it reached the config.
    return config
      .filter(({ body }) => key !== null && !present.has(`${key}\0${body.trimEnd()}`))
      .map(({ position, body }) => ({ position, section: makeSection(key!, body) }));
  });

  for (const { position, section } of added.sort((left, right) => left.position - right.position)) {
    kept.splice(Math.max(1, position), 0, section);
  }

  return kept;
}
