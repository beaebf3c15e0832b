import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv';
import { build, Platform } from 'electron-builder';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const fromBuilder = createRequire(createRequire(import.meta.url).resolve('app-builder-lib'));
const configuration = parse(readFileSync('electron-builder.yml', 'utf8'));

it("has an installer configuration that fits electron-builder's schema", () => {
  const validate = new Ajv({ strict: false }).compile(fromBuilder('app-builder-lib/scheme.json'));
  expect(validate(configuration), JSON.stringify(validate.errors)).toBe(true);
  expect(validate({ ...configuration, electronFuses: { runAsNoed: false } })).toBe(false);
});

describe.runIf(process.platform === 'linux')('the packed archive', () => {
  const packed = (...parts) =>
    scratch(
      'dist',
      readdirSync(scratch('dist')).find((name) => name.endsWith('unpacked')),
      ...parts,
    );

  beforeAll(async () => {
    // An empty file takes the place of Electron's binary, so there are no fuses to set.
    mkdirSync(scratch('electron', 'resources'), { recursive: true });
    writeFileSync(scratch('electron', 'electron'), '');
    const directories = { ...configuration.directories, output: scratch('dist') };
    const config = {
      ...configuration,
      directories,
      electronDist: scratch('electron'),
      electronFuses: null,
    };
    writeFileSync(scratch('builder.json'), JSON.stringify(config));
    await build({ targets: Platform.LINUX.createTarget('dir'), config: scratch('builder.json') });
    fromBuilder('@electron/asar').extractAll(packed('resources', 'app.asar'), scratch('app'));
  });

  it('holds the bundles, the resources and the notices, and no node_modules', () => {
    expect(readdirSync(scratch('app')).sort()).toEqual([
      'LICENSE',
      'out',
      'package.json',
      'resources',
    ]);
    const notices = (part) =>
      readFileSync(packed('resources', `THIRD-PARTY-NOTICES-${part}.md`), 'utf8');
    expect(notices('core')).toContain('papaparse');
    expect(notices('screens')).toContain('echarts');
  });

  it('runs from its own contents against the stand-in for Electron', () => {
    const standIn = pathToFileURL(resolve('test/desktop/electron-stand-in.mjs')).href;
    const module = scratch('app', 'node_modules', 'electron');
    mkdirSync(module, { recursive: true });
    writeFileSync(`${module}/package.json`, '{ "type": "module", "main": "index.js" }');
    writeFileSync(`${module}/index.js`, `export * from '${standIn}';`);
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [resolve('test/desktop/scenario.mjs'), scratch('app'), scratch()],
      {
        cwd: scratch(),
        env: { ...process.env, STRATISCOPE_HOME: scratch('home') },
        encoding: 'utf8',
        timeout: 250_000,
      },
    );
    expect(status, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/^confined\n[^]*\nclosing\n$/);
  });
});
