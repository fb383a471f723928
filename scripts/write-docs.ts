// Writes the parts of docs/ that come from the code.
import { writeFileSync } from 'node:fs';
import { KEYS_PAGE, keysPage } from './keys-page.ts';
import { takePicture } from './picture.ts';

writeFileSync(KEYS_PAGE, await keysPage());
writeFileSync(new URL('../docs/screen.svg', import.meta.url), await takePicture());
