// Runs the program from source: `npm run dev -- list --sort=-committerdate`.

// npm starts every script in the package's folder, and names the user's folder in INIT_CWD.
const folder = process.env.INIT_CWD ?? process.cwd();
process.chdir(folder);
process.env.PWD = folder;

void import('../src/cli/start.ts');
