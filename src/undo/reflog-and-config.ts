import type { ReflogAndConfig, ConfigSection, RefBackup } from '../model/change.ts';
import { essenceOf, makeSection, sectionKeyOf, type TextSection } from '../model/config-text.ts';
import type { RefName } from '../model/ref.ts';
import type { Repository } from '../repo/repository.ts';

type NamedConfig = Pick<RefBackup, 'name' | 'config'>;

export async function readReflogAndConfig(
  repository: Repository,
  names: readonly RefName[],
): Promise<Map<RefName, ReflogAndConfig>> {
  const reflogs = await repository.readReflogs(names);
  const sections = new Map<string | null, ConfigSection[]>();

  for (const [position, { key, header, body }] of repository.readConfigSections().entries()) {
    sections.set(key, [...(sections.get(key) ?? []), { position, header, body }]);
  }

  return new Map(
    names.map((name) => [
      name,
      { reflog: reflogs.get(name) ?? '', config: sections.get(sectionKeyOf(name)) ?? [] },
    ]),
  );
}

function sectionsOf(refs: readonly NamedConfig[]): (TextSection & { position: number })[] {
  return refs.flatMap(({ name, config }) => {
    const key = sectionKeyOf(name);

    return config.flatMap(({ position, header, body }) =>
      key === null ? [] : { position, ...makeSection(key, body, header) },
    );
  });
}

/** A section that someone has edited since it was read is not on record as it is, so it stays. */
function without(
  sections: readonly TextSection[],
  doomed: ReturnType<typeof sectionsOf>,
): TextSection[] {
  const identify = ({ key, body }: TextSection) => `${key}\0${essenceOf(body)}`;
  const places = new Map<string, number[]>();
  const removed = new Set<number | undefined>();

  for (const [position, section] of sections.entries()) {
    places.set(identify(section), [...(places.get(identify(section)) ?? []), position]);
  }

  for (const section of doomed) {
    const equals = places.get(identify(section))?.filter((place) => !removed.has(place)) ?? [];
    removed.add(equals.includes(section.position) ? section.position : equals[0]);
  }

  return sections.filter((_, position) => !removed.has(position));
}

/** Takes the sections of refs that leave out of the config file, and puts in those that arrive. */
export async function moveConfig(
  repository: Repository,
  leaving: readonly NamedConfig[],
  arriving: readonly NamedConfig[],
): Promise<void> {
  const doomed = sectionsOf(leaving);
  const added = sectionsOf(arriving).sort((left, right) => left.position - right.position);
  if (doomed.length + added.length === 0) return;

  await repository.editConfig((sections) => {
    const kept = without(sections, doomed);

    // The first place belongs to whatever precedes the first header.
    for (const section of added) kept.splice(Math.max(1, section.position), 0, section);

    return kept;
  });
}
