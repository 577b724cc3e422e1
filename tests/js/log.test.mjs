import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { assertAccessible, login, openPage, screenshot } from './support/browser.mjs';
import { site } from './support/site.mjs';

const LABEL = 'Shop <img src=x onerror=alert(1)>';

const call = (key, route) => fetch(site.restUrl(route), { headers: { authorization: `Bearer ${key}` } });

test('an administrator reads the log', async (t) => {
  const page = await openPage(t);
  const rows = page.locator('#the-list tr');
  await login(page);

  await t.test('which starts empty', async () => {
    await page.goto('wp-admin/admin.php?page=keyward-log');
    assert.match(await rows.innerText(), /Nothing has been logged yet/);
  });

  await t.test('and shows calls, refusals and events as text', async () => {
    await site.php(`foreach (range(1, 9) as $day) {
      $row = ['created_at' => time() - $day * DAY_IN_SECONDS, 'route' => '/wp/v2/posts', 'method' => 'GET'];
      Keyward\\Core\\Db::insert_many('log', array_fill(0, 10 - $day, $row + ['outcome' => 'accepted', 'status' => 200]));
    }`);
    for (let n = 0; n < 25; n++) await call('kwk_typo', `/wp/v2/users/${n}`);
    const { key } = await site.createKey({ label: LABEL, scopes: ['posts:read'] });
    for (const route of ['/wp/v2/posts', '/wp/v2/settings', '/?rest_route=/%3Cimg%20src=x%3E']) await call(key, route);
    await site.settle();
    await page.reload();

    const list = await page.locator('#the-list').innerText();
    for (const expected of [LABEL, 'GET /<img src=x>', 'Outside its scopes', 'key.created', 'times within the hour']) {
      assert.ok(list.includes(expected), expected);
    }
    assert.equal(await page.locator('#the-list img').count(), 0);
    await assertAccessible(page);
    await screenshot(page, 'log');
  });

  await t.test("with the chart's numbers in a table", async () => {
    await page.getByText('Show the numbers').press('Enter');
    const table = page.getByRole('table', { name: 'Calls per day' });
    assert.match(await table.innerText(), /\t2\t26\n/);
    await assertAccessible(page);
  });

  await t.test('narrows it to one key and its refusals', async () => {
    await page.getByRole('link', { name: LABEL }).first().click();
    await page.waitForURL(/credential_id=\w/);
    assert.equal(await rows.count(), 4);
    await page.getByLabel('Outcome').selectOption('refused');
    await page.getByRole('button', { name: 'Filter' }).click();
    await page.waitForURL(/outcome=refused/);
    assert.match(await rows.innerText(), /wp\/v2\/settings/);
  });

  await t.test('and downloads those', async () => {
    const download = page.waitForEvent('download');
    await page.getByRole('link', { name: 'Export CSV' }).click();
    const lines = (await text(await (await download).createReadStream())).trim().split('\r\n');
    assert.equal(lines.length, 2);
    assert.match(lines[1], /"insufficient_scope"/);
  });

  await t.test('on a phone too', async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    await page.reload();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    await screenshot(page, 'log-phone');
  });
});
