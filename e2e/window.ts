/** The real window, as a test or the benchmark drives it. */
import { once } from 'node:events';
import { AxeBuilder } from '@axe-core/playwright';
import { type ElectronApplication, type Locator, type Page, _electron, expect } from '@playwright/test';
import { PROJECT, scratchFolder } from '../test/sandbox';

export const ELECTRON = process.env.PATCHDESK_TEST_ELECTRON ?? '';
/** The fallback has the project linked in as its app, so it takes no app argument. */
export const IS_FALLBACK = !ELECTRON.includes('node_modules');
export const SANDBOX_FLAGS = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

export class Window {
  constructor(readonly page: Page) {}

  button(name: string | RegExp): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  get patches(): Locator {
    return this.page.getByRole('listbox', { name: 'Patches' }).getByRole('option');
  }

  patch(text: string): Locator {
    return this.patches.filter({ hasText: text });
  }

  get rows(): Locator {
    return this.page.getByRole('grid', { name: 'Series' }).getByRole('rowgroup').getByRole('row');
  }

  row(text: string): Locator {
    return this.rows.filter({ hasText: text });
  }

  view(name: string): Locator {
    return this.page
      .getByRole('navigation', { name: 'Views of the queue' })
      .getByTitle(name, { exact: true });
  }

  tab(name: string): Locator {
    return this.page.getByRole('tab', { name });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  file(path: string): Locator {
    return this.page.getByRole('group', { name: path, exact: true });
  }

  get footer(): Locator {
    return this.page.locator('footer');
  }

  get problem(): Locator {
    return this.page.locator('.notices').getByRole('alert');
  }

  get dialog(): Locator {
    return this.page.getByRole('dialog');
  }

  /** A drag from the file manager, as the browser engine sees one. */
  drop(...files: string[]): Promise<void> {
    return this.dropData([], files);
  }

  /** A drag from a browser. */
  dropLink(link: string): Promise<void> {
    return this.dropData([{ mimeType: 'text/uri-list', data: link }], []);
  }

  async dropData(
    items: { mimeType: string; data: string }[],
    files: string[],
    whileHeld?: () => Promise<void>,
  ): Promise<void> {
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      if (type === 'drop') await whileHeld?.();
      await session.send('Input.dispatchDragEvent', {
        type,
        x: 600,
        y: 300,
        data: { items, files, dragOperationsMask: 1 },
      });
    }
    await session.detach();
  }

  async command(title: string): Promise<void> {
    await this.page.keyboard.press('ControlOrMeta+k');
    await expect(this.page.getByPlaceholder('Type a command')).toBeFocused();
    await this.page.keyboard.type(title);
    await expect(this.dialog.getByRole('option', { selected: true })).toContainText(title);
    await this.page.keyboard.press('Enter');
  }

  async expectAccessible(): Promise<void> {
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      const { violations } = await new AxeBuilder({ page: this.page }).setLegacyMode().analyze();
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect(
        serious.flatMap(({ id, nodes }) =>
          nodes.map(({ html, failureSummary }) => `${colorScheme} ${id}: ${html} ${failureSummary}`),
        ),
      ).toEqual([]);
    }
  }
}

export class App extends Window {
  readonly errors: string[] = [];

  private constructor(
    readonly electron: ElectronApplication,
    page: Page,
  ) {
    super(page);
    page.setDefaultTimeout(30_000);
    page.on('pageerror', (error) => this.errors.push(error.stack ?? error.message));
  }

  static async start(
    args: string[],
    env: Record<string, string>,
    [executablePath, ...project] = IS_FALLBACK ? [ELECTRON] : [ELECTRON, PROJECT],
  ): Promise<App> {
    if (!ELECTRON) throw new Error('Run these tests with "npm test -- e2e", which finds an Electron.');
    const electron = await _electron.launch({
      executablePath,
      args: [...project, ...SANDBOX_FLAGS, ...args],
      env,
      cwd: scratchFolder(),
    });
    const app = new App(electron, await electron.firstWindow());
    await expect(app.page.getByRole('tab', { name: 'Review' })).toBeVisible();
    return app;
  }

  /** Answers the system's next file dialog, which no test can click. */
  async willPick(path: string): Promise<void> {
    await this.electron.evaluate((given, picked) => {
      const { dialog } = process.mainModule?.require('electron') ?? given;
      dialog.starts = [];
      dialog.showOpenDialog = async (_: unknown, { defaultPath = '' }) => {
        dialog.starts.push(defaultPath);
        return { canceled: false, filePaths: [picked] };
      };
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: picked });
    }, path);
  }

  /** Where each file dialog since `willPick` was told to start. */
  dialogStarts(): Promise<string[]> {
    return this.electron.evaluate(
      (given) => (process.mainModule?.require('electron') ?? given).dialog.starts,
    );
  }

  clipboard(text?: string): Promise<string> {
    return this.electron.evaluate((given, written) => {
      const { clipboard } = process.mainModule?.require('electron') ?? given;
      if (written) clipboard.writeText(written);
      return clipboard.readText();
    }, text);
  }

  /** The service answers nothing during `work`. Gives its process ID; with `staysStalled`, for the caller to end it. */
  async whileEngineStalls(work: () => Promise<void>, staysStalled = false): Promise<number> {
    const engine = await this.electron.evaluate((given) => {
      const { app } = process.mainModule?.require('electron') ?? given;
      return app.getAppMetrics().find(({ serviceName = '' }) => serviceName.includes('NodeService')).pid;
    });
    process.kill(engine, 'SIGSTOP');
    await work().catch((error) => {
      process.kill(engine, 'SIGCONT');
      throw error;
    });
    if (!staysStalled) process.kill(engine, 'SIGCONT');
    return engine;
  }

  /** Closes the window, as a user would; or with a signal, crashes the app. */
  async end(signal?: 'SIGKILL'): Promise<void> {
    if (this.page.isClosed()) return;
    const child = this.electron.process();
    const exited = once(child, 'exit');
    if (signal) process.kill(-(child.pid as number), signal);
    else await this.page.close();
    await exited;
  }
}
