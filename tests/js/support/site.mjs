// Test sites for Node. tests/php/Support/ does the work; this only calls it.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { afterEach, beforeEach } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const PHP = fileURLToPath(new URL('../../../tools/php', import.meta.url));
const CLI = fileURLToPath(new URL('../../php/Support/cli.php', import.meta.url));

export const admin = { id: 1, login: 'admin', password: 'password' };

class Site {
  constructor(description) {
    Object.assign(this, JSON.parse(description));
  }

  /** The URL of a REST route, such as `/wp/v2/posts?status=draft`. */
  restUrl(route) {
    return this.pretty ? `${this.url}/wp-json${route}` : `${this.url}/index.php?rest_route=${route.replace('?', '&')}`;
  }

  /** Runs PHP with WordPress loaded and `variables` in scope. Resolves to what it returns, and rejects a WP_Error. */
  async php(code, variables = {}) {
    const result = await this.#call('php', code, variables);
    assert.ok(!(result?.errors && result.error_data), `PHP returned a WP_Error: ${JSON.stringify(result?.errors)}`);
    return result;
  }

  /** What keyward_create_key() returns; by default the administrator's key with the scope `*`. */
  createKey(args = {}) {
    return this.php('return keyward_create_key($args);', {
      args: { label: 'Test key', user_id: admin.id, scopes: ['*'], ...args },
    });
  }

  /** Resolves to `{ id, login, password }`. */
  async createUser(role = 'subscriber', login = role) {
    const fields = { role, user_login: login, user_email: `${login}@example.org`, user_pass: admin.password };
    return { id: await this.php('return wp_insert_user($fields);', { fields }), login, password: admin.password };
  }

  muPlugin(code) {
    return this.#call('mu_plugin', code);
  }

  constants(constants) {
    return this.#call('constants', constants);
  }

  mail() {
    return this.#call('mail');
  }

  settle() {
    return this.#call('settle');
  }

  reset() {
    return this.#call('reset');
  }

  /** The PHP and database errors logged so far. Taking them keeps them from failing the test. */
  takeProblems() {
    return this.#call('take_problems');
  }

  async #call(method, ...args) {
    const call = promisify(execFile)(PHP, [CLI, 'call', this.dir, method], { maxBuffer: 64 << 20 });
    call.child.stdin.end(JSON.stringify(args));
    return JSON.parse((await call).stdout);
  }
}

assert.ok(process.env.KEYWARD_SITE_JSON, 'These tests need a site. Run them with: tests/run js');

/** The default site. It is reset before each test. */
export const site = new Site(process.env.KEYWARD_SITE_JSON);

// Hooks run for subtests too, which are steps of their parent and share its state.
let depth = 0;
beforeEach(() => depth++ === 0 && site.reset());
afterEach(async () => --depth === 0 && assert.deepEqual(await site.takeProblems(), []));

/** Another site, until the test `t` ends. The options are those of SiteOptions.php, such as `{ subdirectory: 'blog' }`. */
export async function startSite(t, options = {}) {
  const keeper = spawn(PHP, [CLI, 'start', JSON.stringify(options)], { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(keeper, 'exit');
  t.after(async () => {
    keeper.stdin.end();
    assert.equal((await ended)[0], 0, 'The site did not start, or logged a problem.');
  });
  for await (const description of createInterface(keeper.stdout)) {
    return new Site(description);
  }
  throw new Error('The site did not start.');
}

/** Polls until `check` gives something truthy, and resolves to that. */
export async function eventually(check, message = 'The condition never held.') {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(100)) {
    const result = await check();
    if (result) return result;
  }
  assert.fail(message);
}
