// Preloaded into the built program, so that it sees the same time as the tests.
const offset = Number(process.env.REFS_TUI_TEST_NOW) * 1000 - Date.now();
const realNow = Date.now;

Date.now = () => realNow() + offset;
