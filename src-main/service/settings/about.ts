import { readFile } from 'node:fs/promises';
import { release, type } from 'node:os';
import { join } from 'node:path';
import { optionalDependencies, version } from '../../../package.json';
import type { AboutView, LibraryNotice } from '../../../shared/api/settings';
import { problemView } from '../common/problems';
import type { Workspace } from '../workspace';

export async function aboutView(workspace: Workspace): Promise<AboutView> {
  const { electron, node } = process.versions as Partial<NodeJS.ProcessVersions>;
  // A report is most wanted when git is missing or too old.
  const git = await workspace.surroundings().then(
    (surroundings) => surroundings.version.text,
    (error: unknown) => problemView(error).message,
  );
  const shipped = optionalDependencies.electron;
  const warning = electron === shipped ? '' : ` (not a release: patchdesk ships on ${shipped})`;
  return {
    versions: {
      patchdesk: version,
      git,
      Electron: electron ? electron + warning : 'none, served to a browser',
      Node: node ?? '',
      System: `${type()} ${release()} ${process.arch}`,
    },
    // The build writes it beside the bundles.
    notices: JSON.parse(await readFile(join(__dirname, 'notices.json'), 'utf8')) as LibraryNotice[],
  };
}
