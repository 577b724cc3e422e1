import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertAccessible, login, openPage, screenshot, submitLoginForm } from './support/browser.mjs';
import { site, startSite } from './support/site.mjs';

test('the browser logs in, and axe tells bad markup from good', async (t) => {
  const page = await openPage(t);
  await login(page, await site.createUser('editor'));
  await page.goto('wp-admin/tools.php');
  await screenshot(page, 'harness');
  await assertAccessible(page, 'h1');

  await page.setContent('<div class="wrap"><button></button></div>');
  await assert.rejects(assertAccessible(page), /button-name/);
});

test('a PHP warning is a problem', async () => {
  await site.php('return $undefined;');
  assert.match((await site.takeProblems()).join(), /Undefined variable/);
});

test('another site, in a subdirectory with plain permalinks', async (t) => {
  const blog = await startSite(t, { subdirectory: 'blog', plain_permalinks: true });
  await blog.php('update_option("blogname", $name);', { name: 'Other' });
  assert.equal((await (await fetch(blog.restUrl('/?_fields=name'))).json()).name, 'Other');

  const page = await openPage(t, { site: blog });
  await page.goto('wp-admin/tools.php');
  await submitLoginForm(page);
  await page.waitForURL(`${blog.url}/wp-admin/tools.php`);
});
