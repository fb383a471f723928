// Writes the parts of docs/ that come from the code.
import { writeFileSync } from 'node:fs';
import { KEYS_PAGE, keysPage } from './keys-page.ts';
import { takePictures } from './picture.ts';

writeFileSync(KEYS_PAGE, await keysPage());

const { screen, mainJob } = await takePictures();
writeFileSync(new URL('../docs/screen.svg', import.meta.url), screen);
writeFileSync(new URL('../docs/main-job.svg', import.meta.url), mainJob);
