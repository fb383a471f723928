// Ink takes long to load, so the first paint does not wait for it. The build extends this file to
// fetch the libraries from a bundle of their own: see scripts/ink-bundle.ts.
export async function loadInk() {
  return import('./ink-screen.tsx');
}
