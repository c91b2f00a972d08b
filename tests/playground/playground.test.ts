/** The playground in Chromium. `THAW_SCREENSHOTS=DIR` keeps pictures of it. */
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { ROOT } from '../../scripts/folders.ts';
import { nameOf } from '../../scripts/harness/companions.ts';
import { TARGETS } from '../../src/driver/options.ts';
import { main, Workspace } from '../cli/workspace.ts';
import { CHROMIUM, startBrowser, startServer } from './browser.ts';

/** Every later version must open this link as it does today. */
const VERSION_1_LINK = 'v1.FcsxCgMhEAXQqwy_UrBJ6wVyiJhi0EGE7LiMyhYhZ8lF0u3FwpaveG-8WOviKohouSsCRl-WL-_Ws'
  + '5RlQhs3deyTEh3WpjgTLs4H4sft6ZOKlnTVpvuaiLjb-Tu_EggBbHVtonMgImEenY5uZSTg8wc';

let server: Awaited<ReturnType<typeof startServer>>;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.stop());

describe('thaw playground', () => {
  const statusOf = (path: string) => new Promise((resolve) => {
    get(server.address, { path }, (response) => resolve(response.resume().statusCode));
  });

  it('serves the page on loopback, and no other file', async () => {
    expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const paths = ['/', '/web.js?again', '/../package.json', '/launcher.cjs', '/%'];
    expect(await Promise.all(paths.map(statusOf))).toEqual([200, 200, 404, 404, 404]);
  });

  it('says when its port is taken', async () => {
    const { port } = new URL(server.address);
    const { errors, status } = await new Workspace().shell(`thaw playground --port ${port}`);
    expect([errors, status]).toEqual([`error: cannot serve the playground: port ${port} is in use\n`, 1]);
  });

  it('writes the page to a folder', async () => {
    const space = new Workspace();
    await space.shell('thaw playground -o site');
    expect(readdirSync(space.path('site'))).toEqual(expect.arrayContaining(['index.html', 'web.js', ...BUILT_TARGETS]));
  });
});

const isWhole = BUILT_TARGETS.length === TARGETS.length;
describe.runIf(process.env.CI === 'true' || (CHROMIUM && isWhole))('the page (needs chromium and every target)', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await startBrowser()));
  afterAll(() => browser.close());

  /** The page may raise no error, and may ask no other server for anything. */
  async function visit(hash = '', options: BrowserContextOptions = {}): Promise<Page> {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    context.setDefaultTimeout(40_000);
    const faults: string[] = [];
    context.on('weberror', (fault) => faults.push(String(fault.error())));
    context.on('request', (request) => request.url().startsWith(server.address) || faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(server.address + hash);
    await page.waitForSelector('body[data-ready]');
    return page;
  }

  const editorOf = (page: Page) => page.getByRole('textbox', { name: 'Program' });
  const statusOf = (page: Page, text: RegExp) => page.getByRole('status').filter({ hasText: text }).waitFor();

  async function runOn(page: Page): Promise<string | null> {
    await page.getByRole('button', { name: 'Run' }).click();
    await statusOf(page, /Finished|Ended|errors|Stopped|crashed|could not/);
    return page.locator('#output').textContent();
  }

  async function photograph(page: Page, name: string): Promise<void> {
    const folder = process.env.THAW_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
  }

  it('colours and runs an example of each language', async () => {
    const page = await visit();
    for (const language of await page.locator('#language option').allTextContents()) {
      await page.getByLabel('Language').selectOption({ label: language });
      const example = await page.getByLabel('Example').inputValue();
      const expected = readFileSync(join(ROOT, 'examples', `${nameOf(example)}.out`), 'utf8');
      expect(await runOn(page), language).toBe(expected);
      expect(await page.locator('#editor .token-comment').count(), language).toBeGreaterThan(0);
    }
  });

  it('shows output and messages as text', async () => {
    const page = await visit();
    await editorOf(page).fill(main('write(read()); write(&errout, "<i>error</i>")'));
    await page.getByLabel('Input').fill('<img src=x> &amp; <b>bold</b>');
    expect(await runOn(page)).toBe('<img src=x> &amp; <b>bold</b>\n<i>error</i>\n');
    await editorOf(page).fill('link "<i>none</i>"\n');
    await page.locator('#problems', { hasText: '<i>none</i>' }).waitFor();
    expect(await page.locator('main :is(img[src], i)').count()).toBe(0);
  });

  it('marks errors as they are typed, and goes to one', async () => {
    const page = await visit('', { colorScheme: 'dark' });
    await editorOf(page).fill(main('total := 1\n  write("é", totl)'));
    await page.locator('.cm-lintRange-warning', { hasText: /^totl$/ }).waitFor();
    await photograph(page, 'dark');
    await page.locator('#problems button').click();
    await page.keyboard.type('1 | ');
    expect(await editorOf(page).textContent()).toContain('"é", 1 | totl');
  });

  it('runs, stops and leaves the editor by keyboard', async () => {
    const page = await visit();
    await editorOf(page).fill(main('write("started"); flush(&output); repeat 1'));
    await page.keyboard.press('Control+Enter');
    await page.locator('#output', { hasText: 'started' }).waitFor();
    await page.keyboard.press('Control+.');
    await statusOf(page, /Stopped/);
    await page.keyboard.press('Escape');
    await page.keyboard.press('Tab');
    expect(await page.locator('#editor :focus').count()).toBe(0);
  });

  it('reports endless recursion and endless output', async () => {
    const page = await visit();
    await editorOf(page).fill(main('main(); write()'));
    expect(await runOn(page)).toMatch(/Run-time error 301\nFile program\.icn; Line 2/);
    await editorOf(page).fill(main('repeat write(repl("more ", 20))'));
    expect(await runOn(page)).toHaveLength(1 << 20);
  });

  it('shows the stages side by side, linked to the source both ways', async () => {
    const page = await visit();
    await runOn(page);
    const titles = ['Goal IR', 'Types', 'C--', 'x86-64', 'AArch64', 'RISC-V', 'WebAssembly'];
    for (const name of titles) await page.getByRole('checkbox', { name }).check();
    await page.locator('#editor .cm-line', { hasText: 'rising[row + column] &' }).click();
    for (const name of titles) {
      await page.getByRole('region', { name }).scrollIntoViewIfNeeded();
      await page.getByRole('region', { name }).locator('.linked').first().waitFor();
    }
    for (const name of ['Types', 'RISC-V', 'WebAssembly']) await page.getByRole('checkbox', { name }).uncheck();
    await page.getByRole('region', { name: 'AArch64' }).locator('.linked').first().waitFor();
    await photograph(page, 'playground');

    await page.getByRole('textbox', { name: 'Goal IR listing' }).focus();
    await page.keyboard.press('Control+End');
    for (let count = 0; count < 3; count++) await page.keyboard.press('ArrowUp');
    await page.locator('#editor .linked', { hasText: /write|every/ }).waitFor();
  });

  it('puts the work in a link, and keeps a draft', async () => {
    const page = await visit();
    await page.getByLabel('Language').selectOption('snobol4');
    await editorOf(page).fill('\tOUTPUT = "ü€ " INPUT\nEND\n');
    await page.getByLabel('Input').fill('#?&');
    await page.getByRole('button', { name: 'Copy link' }).click();
    await statusOf(page, /The link/);
    expect(await runOn(await visit(new URL(page.url()).hash))).toBe('ü€ #?&\n');

    await page.goto(server.address);
    await page.waitForSelector('body[data-ready]');
    expect(await runOn(page)).toBe('ü€ #?&\n');
  });

  it('opens a link of version 1, and explains one that it cannot open', async () => {
    expect(await runOn(await visit(`#${VERSION_1_LINK}`))).toBe('Grüße, two words\n');
    await statusOf(await visit(`#${VERSION_1_LINK.slice(0, -20)}`), /damaged/);
    await statusOf(await visit('#v999.abc'), /later version/);
  });

  it('fits a narrow screen, and follows the theme until one is chosen', async () => {
    const page = await visit('', { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
    await page.getByRole('checkbox', { name: 'C--' }).check();
    await runOn(page);
    await photograph(page, 'narrow');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect(await background()).toBe('rgb(16, 21, 28)');
    await page.getByRole('button', { name: 'Dark' }).click();
    expect(await background()).toBe('rgb(238, 242, 246)');
  });
});
