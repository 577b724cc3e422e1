// Succeeds if Node finds each package of package.json at its version, here or in a folder above.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const read = (file) => JSON.parse(readFileSync(file, 'utf8'));
const { resolve } = createRequire(import.meta.url);

function installedVersion(name) {
  const manifest = resolve
    .paths(name)
    .map((dir) => `${dir}/${name}/package.json`)
    .find(existsSync);
  return manifest && read(manifest).version;
}

const wanted = Object.entries(read(new URL('../package.json', import.meta.url)).devDependencies);
process.exit(wanted.every(([name, version]) => installedVersion(name) === version) ? 0 : 1);
