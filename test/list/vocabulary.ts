// What the differential tests choose from, by the minor version of git that first has it as today.
import { CURRENT, ORACLE_VERSION } from './oracle.ts';

function words(text: string) {
  return text.trim().split(/\s+/);
}

function withArguments(names, argumentList) {
  return words(names).flatMap((name) => words(argumentList).map((text) => `${name}:${text}`));
}

export const FIELDS = {
  39: [
    ...words(`refname objecttype objectsize objectsize:disk objectname deltabase tree parent numparent
      object type tag author committer tagger creator authorname committername taggername authoremail
      committeremail taggeremail authordate committerdate taggerdate creatordate subject
      subject:sanitize body contents raw raw:size upstream push symref flag HEAD worktreepath`),
    ...withArguments(
      'refname symref upstream',
      'short lstrip=2 strip=-1 lstrip=9 lstrip=-9 rstrip=1 rstrip=-2 rstrip=9',
    ),
    ...withArguments('objectname tree parent', 'short short=1 short=12 short=99'),
    ...withArguments(
      'upstream push',
      'track trackshort track,nobracket nobracket remotename track,trackshort',
    ),
    ...withArguments('authoremail taggeremail', 'trim localpart'),
    ...withArguments('contents', 'subject body signature size lines=0 lines=1 lines=3'),
    ...words('upstream:remoteref push:short refname: tag:ignored author:ignored body:'),
  ],
  [CURRENT]: [
    ...words('trailers contents:trailers describe signature push:remoteref'),
    ...withArguments(
      'trailers contents:trailers',
      `only only=no unfold keyonly valueonly key=key key=KEY:,key=acked-by
      key=key,only=false separator=%x2C separator=%n,unfold,valueonly key_value_separator=%%,`,
    ),
    ...withArguments('authorname committername taggername', 'mailmap'),
    ...withArguments(
      'authoremail taggeremail',
      'mailmap mailmap,trim localpart,mailmap trim,localpart',
    ),
    ...withArguments('describe', 'tags tags=no abbrev=0 abbrev=12 match=v1.0*,tags exclude=v*'),
    ...withArguments('signature', 'grade signer key fingerprint primarykeyfingerprint trustlevel'),
    ...withArguments('ahead-behind is-base', 'main refs/tags/v1.9 refs/heads/b feature/x-9'),
  ],
};

export const DATES = {
  39: [
    ...withArguments(
      'authordate creatordate',
      `default relative human short iso iso8601 rfc rfc2822 raw unix
      local iso-local raw-local human-local relative-local auto:short format: format-local:%c%z`,
    ),
    ...Array.from(
      'aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%Q',
      (letter) => `authordate:format:%${letter}`,
    ),
    'authordate:format:%-d|%_m|%0e|%^a|%#b|%#p|%10B|%05d|%-5d|%Ey|%Od|%^c|%',
  ],
  [CURRENT]: withArguments('authordate', 'iso-strict iso8601-strict-local'),
};

export const WRONG_FIELDS = {
  39: words(`commiterdate * :short refname:long refname:lstrip=x refname:lstrip objectname:short=0
    objectname:short=-1 objecttype:x objectsize:x deltabase:x raw:x body:x subject:x contents:x
    contents:lines=-1 trailers:x trailers:key authoremail:x
    upstream:x upstream:short,track color color:x align align:left align:x if:x if:equals rest`),
  [CURRENT]: words(`HEAD:x authorname:x authoremail:trim, signature:x describe:x describe:abbrev=-1
    describe:match= describe:tags=x ahead-behind ahead-behind:nowhere is-base is-base:refs/tags/tree
    authordate:x authordate: taggerdate:format`),
};

export const PATTERNS =
  words(`refs refs/ refs/heads refs/heads/ refs/heads/a refs/heads/ab refs/hea refs/tags
  refs/heads/a* refs/*/a refs/**/c refs/** **/main * ** refs/tags/v1.? refs/heads/[a-b] refs/heads/[!a]*
  refs/heads/AB/* REFS/HEADS/B refs/heads/ab/** refs/heads/café refs/heads/\\a main HEAD *HEAD refs/pull/ refs/heads/[`);

export const REVISIONS =
  words(`HEAD main refs/heads/b refs/tags/v1.9 v1.10^{} feature/x-9~1 origin/a light
  refs/tags/of-tree refs/tags/blob nowhere`);

export const SETTINGS = {
  39: [
    ['core.abbrev', '4'],
    ['core.abbrev', 'no'],
    ['core.warnAmbiguousRefs', 'false'],
    ['color.ui', 'always'],
    ['column.ui', 'always'],
    ['log.showSignature', 'true'],
    ['log.date', 'raw'],
    ['i18n.logOutputEncoding', 'UTF-16'],
    ['versionsort.suffix', '-rc'],
    ['versionsort.suffix', '-beta'],
    ['versionsort.suffix', ''],
    ['versionsort.prereleaseSuffix', '-r'],
    ['remote.pushDefault', 'my/fork'],
    ['remote.origin.mirror', 'true'],
    ...words('nothing current upstream matching').map((mode) => ['push.default', mode]),
    ['trailer.separators', ':#'],
    ['trailer.ack.key', 'Acked-by: '],
    ['trailer.key.key', 'The-Key'],
    ['core.commentChar', 'K'],
    ['refs-tui.exclude', 'a*'],
    ['refs-tui.sort', '-refname'],
  ],
};

/** The entries that the oracle has. */
export function known<Entry>(byVersion: Record<number, Entry[]>) {
  return Object.entries(byVersion).flatMap(([since, entries]) =>
    Number(since) <= ORACLE_VERSION ? entries : [],
  );
}
