import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../src/io/package-path.js';
import { run, scratchFolder } from '../support/cli.js';
import { JACK_PROGRAMS, jackServer } from '../support/sound-servers/jack.js';
import { cents, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import { startServer, until } from '../support/server.js';

const SARON = sharedPath('recordings', 'SARON', 'SDPL1.wav');
const NO_COMPILER = { CC: 'false', CXX: 'false' };

async function succeed(program, args, options = {}) {
  const { code, stdout, stderr } = await run(program, args, { timeout: 280_000, ...options });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

const npm = (args, options) => succeed(process.execPath, [process.env.npm_execpath, ...args], options);

/** A new project outside the checkout, with `wanted` installed in it. */
async function projectWith(wanted, env = {}) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
  await npm(['install', '--prefer-offline', '--no-audit', wanted], { cwd, env: { ...process.env, ...env } });
  return cwd;
}

describe.skipIf(lacks(...JACK_PROGRAMS, 'oscsend', 'git', 'shared'))('a clean install', () => {
  const jack = jackServer('install');
  const projects: Record<string, string> = {};
  const nodes: Record<string, string> = {};
  const command = (source) => join(projects[source], 'node_modules', '.bin', 'ombak');

  async function fromPackage() {
    const folder = scratchFolder();
    await npm(['pack', '--ignore-scripts', '--pack-destination', folder], { cwd: packagePath() });
    projects.package = await projectWith(join(folder, readdirSync(folder)[0]), NO_COMPILER);
    for (const major of [20, 22, 24]) {
      nodes[major] = join(await projectWith(`node@${major}`), 'node_modules', '.bin', 'node');
    }
  }
  async function fromGit() {
    projects.git = await projectWith(`git+${pathToFileURL(packagePath())}`);
  }
  beforeAll(async () => {
    await Promise.all([fromPackage(), fromGit()]);
    await jack.start({ synchronous: true });
  });
  afterAll(() => jack.stop());

  it.each([
    ['package', 20],
    ['package', 22],
    ['package', 24],
    ['git', 20],
  ])('from the %s, on Node %i, analyses a saron and plays it into JACK', async (source, major) => {
    expect(await succeed(nodes[major], ['--version'])).toMatch(new RegExp(`^v${major}\\.`));
    const server = await startServer([SARON, '--backend', 'device'], {
      node: nodes[major],
      cli: command(source),
      cwd: projects[source],
      env: { ...jack.env, OMBAK_CACHE: scratchFolder() },
    });
    const port = 'ombak:out_1';
    const captured = jack.record([port], 2);
    await until(async () => (await jack.connections(port)).length === 2);
    await run('oscsend', ['localhost', server.port, '/play', 'ssf', 'SDPL1', 'pitch', 7]);
    const { channels, sampleRate } = await captured;
    expect(Math.abs(cents(strongestHz(channels[0], sampleRate), 430.8))).toBeLessThan(3);
    expect((await fetch(`http://127.0.0.1:${server.port + 1}/page/main.js`)).status).toBe(200);
    expect(await server.stop()).toBe(0);
  });

  it('says why speaker is not there when it could not be built', async () => {
    const { code, stderr } = await run(command('package'), ['serve', '--port', 0, '--backend', 'speaker']);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining('speaker package is missing or was not built'),
    ]);
  });

  it.each(['package', 'git'])('from the %s, copies the patches of each host', async (source) => {
    const folder = scratchFolder();
    await succeed(command(source), ['patches', '--to', folder]);
    expect(existsSync(join(folder, 'ombak-max', 'javascript', 'ombak-client.js'))).toBe(true);
    expect(readdirSync(join(folder, 'ombak-pd'))).toContain('ombak.pd');
    expect(readdirSync(join(folder, 'ombak-touchosc'))).toContain('ombak.tosc');
  });

  it.each(['package', 'git'])(
    "from the %s, type-checks and runs the manual's library example",
    async (source) => {
      const cwd = projects[source];
      const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(packagePath('docs', 'library.md'), 'utf8'));
      writeFileSync(join(cwd, 'gong.wav'), readFileSync(SARON));
      const typed = `import { serve } from 'ombak/server';
      // @ts-expect-error A parameter that does not exist.
      const wrong = () => [renderSound(sound, { values: { colour: 1 } }), serve({ port: 0 })];`;
      writeFileSync(join(cwd, 'example.ts'), example + typed);
      const types = ['--typeRoots', packagePath('node_modules', '@types'), '--types', 'node'];
      const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types, 'example.ts'];
      await succeed(process.execPath, [packagePath('node_modules', 'typescript', 'bin', 'tsc'), ...flags], {
        cwd,
      });
      expect(parseFloat(await succeed(process.execPath, ['example.js'], { cwd }))).toBeCloseTo(287.5, 0);
      expect(existsSync(join(cwd, 'fifth.wav'))).toBe(true);
    },
  );
});
